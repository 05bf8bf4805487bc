#include "plugin/files/convert.h"

#include <math.h>

#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "plugin/containers/xmp.h"
#include "plugin/files/draft.h"
#include "plugin/files/export.h"
#include "plugin/files/fit.h"
#include "plugin/files/merged.h"
#include "plugin/files/tiff-writer.h"
#include "plugin/files/verify.h"

/* Where the stages end, as shares of a JPEG's time. */
static const double loaded = 0.15, denoised = 0.8;

typedef struct {
    const DnConversion *conversion;
    DnOriginal original;
    GFile *draft;
    DnFormat format;
    DnConverted *converted;
    GArray *meant; /* A DnBlockMeans for each page of the draft. */
    bool turned;   /* The page in hand does not lie as in the original's file. */
    int page, pages;
    double start, end; /* Of the stage in hand, within its page. */
} Work;

static bool report(void *user, double done)
{
    const Work *const work = user;
    const DnMonitor monitor = work->conversion->monitor;
    return monitor.report(
        monitor.user, (work->page + work->start + (work->end - work->start) * done) / work->pages);
}

static DnMonitor begin_stage(Work *work, double start, double end)
{
    work->start = start;
    work->end = end;
    return (DnMonitor){report, work};
}

/* As older versions of GIMP write them, without saying so. */
static bool looks_like_thumbnail(const DnIfd *second, const DnIfd *first)
{
    const double largest = 256, width = (double)dn_ifd_number(second, DN_TAG_IMAGE_WIDTH, 0, 0);
    const double height = (double)dn_ifd_number(second, DN_TAG_IMAGE_LENGTH, 0, 0);
    const double scale = width / (double)dn_ifd_number(first, DN_TAG_IMAGE_WIDTH, 0, 1);
    return fmax(width, height) <= largest && scale < 1 &&
           fabs(height - scale * (double)dn_ifd_number(first, DN_TAG_IMAGE_LENGTH, 0, 0)) < 2;
}

static bool count_pages(Work *work, GError **error)
{
    const GPtrArray *const pages = work->original.container.pages;
    work->pages = dn_original_pages(&work->original);
    if (work->pages == 1 || work->format == DN_FORMAT_TIFF || dn_is_document(work->draft))
        return true;
    if (work->pages > 2 || !looks_like_thumbnail(pages->pdata[1], pages->pdata[0]))
        return dn_fail(error, "%s", _("The file has several pages, which only a TIFF can hold."));
    work->pages = 1;
    work->converted->lost |= DN_PART_PICTURES;
    return true;
}

static bool denoise(Work *work, const DnPage *page, GError **error)
{
    const DnRequest *const request = work->conversion->request;
    if (work->conversion->deep)
        dn_page_deepen(page);
    GimpDrawable *only[] = {GIMP_DRAWABLE(dn_page_layer(page)), NULL};
    g_autofree GimpDrawable **all =
        work->original.container.format == DN_FORMAT_UNLISTED ? dn_page_pixel_layers(page) : NULL;
    if (all && !all[0])
        return dn_fail(error, "%s",
                       _("Every layer of the file is hidden, locked or not of pixels."));
    g_autoptr(DnTargets) targets = dn_targets_new(
        page->image, all ? all : only,
        work->format == DN_FORMAT_UNLISTED ? request->destination : DN_ONTO_LAYER, false, error);
    DnProfile profile;
    if (!targets ||
        !dn_apply(targets, request, begin_stage(work, loaded, denoised), &profile, error))
        return false;
    if (work->page == 0)
        work->converted->profile = profile;
    work->converted->profile.unsure = fmax(work->converted->profile.unsure, profile.unsure);
    return true;
}

/* Viewers of the other formats cannot be relied on to follow the tag. A mask is not to carry the
 * photograph's thumbnail and further pictures along, as a file that keeps its segments would. */
static bool keeps_orientation(const Work *work, const DnPage *page)
{
    if (work->conversion->request->settings.output == DN_OUTPUT_MASK)
        return false;
    const DnContainer *const original = &work->original.container;
    const uint64_t tagged = dn_ifd_number(original->tags.exif, DN_TAG_ORIENTATION, 0, 1);
    return (page->orientation == 1 && (tagged <= 1 || tagged > 8)) ||
           (original->format == DN_FORMAT_JPEG && work->format == DN_FORMAT_JPEG &&
            tagged == (uint64_t)page->orientation);
}

static void make_ready(Work *work, DnPage *page)
{
    work->turned = !keeps_orientation(work, page);
    /* A region's place is given in the picture as it is stored. */
    if (work->turned && page->orientation > 1 &&
        dn_xmp_remove_regions(&work->original.container.tags.xmp))
        work->converted->lost |= DN_PART_REGIONS;
    if (work->turned)
        dn_page_turn_upright(page);
    work->converted->lost |= dn_fit_to_format(page, &work->original.container, work->draft);
}

static bool load_and_denoise(Work *work, DnPage *page, GError **error)
{
    if (!dn_original_load(&work->original, work->page, page, error))
        return false;
    if (work->format == DN_FORMAT_FITS && gimp_image_get_base_type(page->image) == GIMP_RGB)
        return dn_fail(error, "%s", _("GIMP writes a colour FITS wrongly. Write a TIFF instead."));
    return denoise(work, page, error);
}

/* Replaces the page by the one after it. */
static bool next_page(Work *work, DnPage *page, GError **error)
{
    dn_page_clear(page);
    work->page++;
    if (!load_and_denoise(work, page, error))
        return false;
    make_ready(work, page);
    return true;
}

static void remember(const Work *work, const DnPage *page)
{
    const DnBlockMeans means = dn_block_means(page);
    g_array_append_val(work->meant, means);
}

/* The original's, as they suit the page in another file. */
static DnTags tags_for(const Work *work, const DnPage *page)
{
    const DnContainer *const original = &work->original.container;
    DnTags tags = {0};
    if (work->page == 0 || !original->pages)
        tags = dn_tags_copy(&original->tags);
    else
        dn_tags_read_page(&tags, original->pages->pdata[work->page]);
    dn_tags_set_upright(&tags, gimp_image_get_width(page->image),
                        gimp_image_get_height(page->image));
    dn_xmp_remove_attachments(&tags.xmp);
    /* Many hold a preview of the photograph. */
    DnIfd *const photo = dn_ifd_child(tags.exif, DN_TAG_EXIF);
    if (work->conversion->request->settings.output == DN_OUTPUT_MASK &&
        dn_ifd_find(photo, DN_TAG_MAKER_NOTE)) {
        dn_ifd_remove(photo, DN_TAG_MAKER_NOTE);
        work->converted->lost |= DN_PART_MAKER_NOTES;
    }
    /* The others have a place of their own for it, which the exporter fills. */
    const bool only_in_exif = work->format != DN_FORMAT_JPEG && work->format != DN_FORMAT_PNG;
    const bool in_exif = dn_ifd_find(tags.exif, DN_TAG_X_RESOLUTION) != NULL;
    double across = 0, down = 0;
    if (((original->has_resolution && (only_in_exif || in_exif)) ||
         (work->format == DN_FORMAT_TIFF && !in_exif && !original->pages)) &&
        gimp_image_get_resolution(page->image, &across, &down))
        dn_tags_set_resolution(&tags, across, down);
    return tags;
}

static bool needs_big_tiff(const Work *work, const DnPage *page)
{
    const double pixels =
        (double)gimp_image_get_width(page->image) * gimp_image_get_height(page->image);
    const double bytes = pixels * gimp_drawable_get_bpp(GIMP_DRAWABLE(dn_page_layer(page)));
    return dn_tiff_header(dn_bytes_of(work->original.container.file)).word == 8 ||
           bytes * work->pages > 0.9 * G_MAXUINT32;
}

static bool write_tiff(Work *work, DnPage *page, GError **error)
{
    const GPtrArray *const sources = work->original.container.pages;
    g_autoptr(DnTiffWriter) writer = NULL;
    if (sources)
        work->converted->lost &= ~DN_PART_PATHS;
    do {
        g_auto(DnTags) tags = tags_for(work, page);
        work->converted->lost |= dn_tags_move_texts_to_xmp(&tags, false);
        if (!writer)
            writer = dn_tiff_writer_new(work->draft, tags.exif, needs_big_tiff(work, page), error);
        if (!writer ||
            !dn_tiff_writer_add(writer, page, &tags, sources ? sources->pdata[work->page] : NULL,
                                begin_stage(work, denoised, 1), error))
            return false;
        remember(work, page);
        if (work->page + 1 == work->pages)
            return dn_tiff_writer_finish(writer, error);
    } while (next_page(work, page, error));
    return false;
}

/* The further pages become layers of the first, which takes the richer kind of pixel. */
static bool add_pages(Work *work, const DnPage *first, GError **error)
{
    while (work->page + 1 < work->pages) {
        g_auto(DnPage) page = {0};
        if (!next_page(work, &page, error))
            return false;
        GimpDrawable *const layer = GIMP_DRAWABLE(dn_page_layer(&page));
        if (gimp_drawable_is_rgb(layer) && gimp_image_get_base_type(first->image) != GIMP_RGB)
            gimp_image_convert_rgb(first->image);
        if (dn_page_bits(&page) > dn_page_bits(first))
            gimp_image_convert_precision(first->image, gimp_image_get_precision(page.image));
        gimp_image_insert_layer(first->image, gimp_layer_new_from_drawable(layer, first->image),
                                NULL, 0);
        gimp_image_resize_to_layers(first->image);
        work->converted->lost |= page.extra ? DN_PART_CHANNELS : 0;
    }
    return dn_gimp_agreed(error);
}

static bool add_tags(Work *work, const DnPage *page, GError **error)
{
    g_autoptr(GBytes) exported = dn_draft_flush(work->draft, error)
                                     ? g_file_load_bytes(work->draft, NULL, NULL, error)
                                     : NULL;
    if (!exported)
        return false;
    g_auto(DnContainer) bare = dn_container_inspect(exported);
    if (!bare.whole)
        return true; /* Reading it back says so. */
    g_auto(DnTags) tags = tags_for(work, page);
    DnAssembly assembly = {&bare,
                           &work->original.container,
                           &tags,
                           work->turned,
                           gimp_image_get_width(page->image),
                           gimp_image_get_height(page->image),
                           work->converted->lost};
    g_autoptr(GBytes) whole = dn_container_assemble(&assembly);
    work->converted->lost = assembly.lost;
    return dn_draft_write(work->draft, whole, error);
}

static bool write_exported(Work *work, DnPage *page, GError **error)
{
    if (!add_pages(work, page, error))
        return false;
    remember(work, page);
    const DnExport how = {work->format, work->conversion->quality,
                          work->conversion->deep ? MAX(page->bits, 16) : page->bits};
    if (!dn_export(page, &work->original.container, how, work->draft, error))
        return false;
    if (work->format != DN_FORMAT_UNLISTED)
        return add_tags(work, page, error);
    /* A file that goes back to its own format is as GIMP would save it. */
    if (work->original.container.format != DN_FORMAT_UNLISTED && !dn_is_document(work->draft))
        work->converted->lost |= DN_PART_UNCHECKED;
    return true;
}

/* Only of these formats is it known what a file holds. */
static bool is_replaceable(const Work *work, GError **error)
{
    return !work->conversion->in_place ||
           (dn_format_is_common(work->original.container.format) &&
            dn_format_is_common(work->format)) ||
           dn_fail(
               error, "%s",
               _("Only a JPEG, PNG, TIFF or WebP can be replaced. Give the result another name."));
}

static bool may_replace(const Work *work, GError **error)
{
    if (!work->conversion->in_place || !work->converted->lost)
        return true;
    g_autofree char *names = dn_parts_names(work->converted->lost);
    return dn_fail(error, _("The original is not replaced, since the result would lack: %s."),
                   names);
}

/* Whether less was removed than rounding the result would add. A lossless file is written anew
 * unless it is clean itself, since that loses nothing. */
static bool is_unchanged(const Work *work, const DnPage *page)
{
    const DnContainer *const original = &work->original.container;
    const DnSettings *const settings = &work->conversion->request->settings;
    const double strength =
        fmax(fmax(settings->luma_strength, settings->chroma_strength), original->lossless) *
        fmax(fmax(settings->shadow_strength, settings->coarse_strength), 1);
    return work->format != DN_FORMAT_UNLISTED && work->format == original->format &&
           dn_original_pages(&work->original) == 1 && !work->conversion->deep &&
           settings->output == DN_OUTPUT_DENOISED &&
           settings->sharpen + settings->hot_pixels + settings->banding == 0 &&
           strength * work->converted->profile.sigma < ldexp(0.5, 8 - page->bits);
}

static bool copy_original(Work *work, GError **error)
{
    work->converted->lost = 0;
    work->converted->copied = true;
    return dn_draft_write(work->draft, work->original.container.file, error) &&
           dn_draft_flush(work->draft, error);
}

static bool write_result(Work *work, DnPage *page, GError **error)
{
    make_ready(work, page);
    if (!(work->format == DN_FORMAT_TIFF ? write_tiff : write_exported)(work, page, error))
        return false;
    dn_page_clear(page);
    return dn_verify(work->draft, work->meant, work->conversion->quality, &work->converted->lost,
                     error) &&
           may_replace(work, error);
}

static bool convert_one(Work *work, GFile *original, DnPage *page, GError **error)
{
    if (!dn_original_open(&work->original, original, error))
        return false;
    work->converted->lost = work->original.container.extras;
    if (!is_replaceable(work, error) || !count_pages(work, error) ||
        !load_and_denoise(work, page, error))
        return false;
    return is_unchanged(work, page) ? copy_original(work, error) : write_result(work, page, error);
}

static bool convert_burst(Work *work, GFile *const *frames, int count, DnPage *page, GError **error)
{
    DnConverted *const converted = work->converted;
    const DnMergedFiles job = {frames, count, work->conversion->request, work->conversion->deep,
                               begin_stage(work, 0, denoised)};
    if (!dn_merge_files(&job, &work->original, page, &converted->burst, error))
        return false;
    converted->profile = converted->burst.left.profile;
    converted->lost = work->original.container.extras;
    return write_result(work, page, error);
}

bool dn_convert(const DnConversion *conversion, GFile *const *originals, int count, GFile *draft,
                DnConverted *converted, GError **error)
{
    const DnFormat format = dn_format_of_name(g_file_peek_path(draft));
    if (format != DN_FORMAT_UNLISTED && !dn_format_procedure(format, "export"))
        return dn_fail(error, _("This GIMP cannot write %s."), dn_formats[format].label);
    g_autoptr(GArray) meant = g_array_new(FALSE, FALSE, sizeof(DnBlockMeans));
    Work work = {conversion, .draft = draft, format, converted, meant, .pages = 1};
    g_auto(DnPage) page = {0};
    *converted = (DnConverted){0};
    const bool done = count == 1 ? convert_one(&work, originals[0], &page, error)
                                 : convert_burst(&work, originals, count, &page, error);
    dn_original_close(&work.original);
    if (!done)
        g_file_delete(draft, NULL, NULL);
    return done;
}
