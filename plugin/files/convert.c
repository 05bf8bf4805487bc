#include "plugin/files/convert.h"

#include <math.h>

#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "plugin/containers/xmp.h"
#include "plugin/files/draft.h"
#include "plugin/files/export.h"
#include "plugin/files/tiff-writer.h"

/* Where the stages end, as shares of a JPEG's time. */
static const double loaded = 0.15, denoised = 0.8;

typedef struct {
    const DnConversion *conversion;
    DnOriginal original;
    GFile *draft;
    DnFormat format;
    DnConverted *converted;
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

/* It keeps layers, as GIMP's own files do. */
static bool is_document(GFile *file)
{
    return g_regex_match_simple("\\.(xcf(\\.?(gz|bz2|xz))?|psd|ora|pdf)$", g_file_peek_path(file),
                                G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

/* As older versions of GIMP write them, without saying so. */
static bool looks_like_thumbnail(const DnDirectory *second, const DnDirectory *first)
{
    const double largest = 256, width = (double)dn_directory_number(second, DN_TAG_WIDTH, 0, 0);
    const double height = (double)dn_directory_number(second, DN_TAG_HEIGHT, 0, 0);
    const double scale = width / (double)dn_directory_number(first, DN_TAG_WIDTH, 0, 1);
    return fmax(width, height) <= largest && scale < 1 &&
           fabs(height - scale * (double)dn_directory_number(first, DN_TAG_HEIGHT, 0, 0)) < 2;
}

static bool count_pages(Work *work, GError **error)
{
    const GPtrArray *const pages = work->original.container.pages;
    work->pages = dn_original_pages(&work->original);
    if (work->pages == 1 || work->format == DN_FORMAT_TIFF || is_document(work->draft))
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

/* Leaves the page with what the format can hold, and returns the rest. */
static DnParts fit_to_format(const Work *work, DnPage *page)
{
    const DnFormatInfo *const format = &dn_formats[work->format];
    if (is_document(work->draft))
        return 0;
    g_autofree GimpChannel **channels = gimp_image_get_channels(page->image);
    DnParts lost = page->bits > format->bits ? DN_PART_DEPTH : 0;
    lost |= channels[0] || (page->extra && work->format != DN_FORMAT_TIFF) ? DN_PART_CHANNELS : 0;
    g_autoptr(GimpColorProfile) profile = gimp_image_get_color_profile(page->image);
    if (profile && work->original.container.format != work->format &&
        (work->format == DN_FORMAT_EXR || work->format == DN_FORMAT_FITS))
        lost |= DN_PART_PROFILE;
    /* WebP has no grey, and the exporter would embed the grey profile in RGB. */
    if (work->format == DN_FORMAT_WEBP && gimp_image_get_base_type(page->image) == GIMP_GRAY)
        gimp_image_convert_rgb(page->image);
    if (page->extra && work->format != DN_FORMAT_TIFF)
        gimp_image_remove_layer(page->image, g_steal_pointer(&page->extra));
    g_autofree GimpLayer **layers = gimp_image_get_layers(page->image);
    if (work->original.container.format == DN_FORMAT_UNLISTED) {
        lost |= layers[0] && layers[1] ? DN_PART_LAYERS : 0;
        if (work->format != DN_FORMAT_UNLISTED)
            gimp_layer_resize_to_image_size(
                gimp_image_merge_visible_layers(page->image, GIMP_CLIP_TO_IMAGE));
    } else {
        /* A FITS may hold several, and only the first is denoised. */
        for (GimpLayer **layer = layers; !page->extra && layer[0] && layer[1]; layer++) {
            gimp_image_remove_layer(page->image, *layer);
            lost |= DN_PART_PICTURES;
        }
    }
    /* 8 linear bits would leave steps in the shadows. */
    if (format->bits <= 12 && dn_page_bits(page) > 8 && dn_page_is_linear(page))
        dn_page_make_perceptual(page);
    return lost | (!format->has_alpha && dn_page_is_transparent(page) ? DN_PART_TRANSPARENCY : 0);
}

/* Viewers of the other formats cannot be relied on to follow the tag. A mask is not to carry the
 * photograph's thumbnail and further pictures along, as a file that keeps its segments would. */
static bool keeps_orientation(const Work *work, const DnPage *page)
{
    if (work->conversion->request->settings.output == DN_OUTPUT_MASK)
        return false;
    const DnContainer *const original = &work->original.container;
    const uint64_t tagged = dn_directory_number(original->tags.exif, DN_TAG_ORIENTATION, 0, 1);
    return (page->orientation == 1 && (tagged <= 1 || tagged > 8)) ||
           (original->format == DN_FORMAT_JPEG && work->format == DN_FORMAT_JPEG &&
            tagged == (uint64_t)page->orientation);
}

/* `turned` may be NULL. */
static bool prepare_page(Work *work, DnPage *page, bool *turned, GError **error)
{
    if (!dn_original_load(&work->original, work->page, page, error))
        return false;
    if (work->format == DN_FORMAT_FITS && gimp_image_get_base_type(page->image) == GIMP_RGB)
        return dn_fail(error, "%s", _("GIMP writes a colour FITS wrongly. Write a TIFF instead."));
    if (work->conversion->deep)
        dn_page_deepen(page);
    if (!denoise(work, page, error))
        return false;
    const bool turns = !keeps_orientation(work, page);
    if (turns)
        dn_page_turn_upright(page);
    if (turned)
        *turned = turns;
    work->converted->lost |= fit_to_format(work, page);
    return true;
}

/* The original's, as they suit the page in another file. */
static DnTags tags_for(const Work *work, const DnPage *page)
{
    const DnContainer *const original = &work->original.container;
    DnTags tags = {0};
    if (work->page == 0)
        tags = dn_tags_copy(&original->tags);
    else
        dn_tags_read_page(&tags, original->pages->pdata[work->page]);
    dn_tags_set_upright(&tags, gimp_image_get_width(page->image),
                        gimp_image_get_height(page->image));
    dn_xmp_remove_attachments(&tags.xmp);
    /* The others have a place of their own for it, which the exporter fills. */
    const bool only_in_exif = work->format != DN_FORMAT_JPEG && work->format != DN_FORMAT_PNG;
    const bool in_exif = dn_directory_find(tags.exif, DN_TAG_X_RESOLUTION) != NULL;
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

static bool write_tiff(Work *work, GError **error)
{
    const GPtrArray *const sources = work->original.container.pages;
    g_autoptr(DnTiffWriter) writer = NULL;
    if (sources)
        work->converted->lost &= ~DN_PART_PATHS;
    for (; work->page < work->pages; work->page++) {
        g_auto(DnPage) page = {0};
        if (!prepare_page(work, &page, NULL, error))
            return false;
        g_auto(DnTags) tags = tags_for(work, &page);
        work->converted->lost |= dn_tags_move_texts_to_xmp(&tags, false);
        if (!writer)
            writer = dn_tiff_writer_new(work->draft, tags.exif, needs_big_tiff(work, &page), error);
        if (!writer ||
            !dn_tiff_writer_add(writer, &page, &tags, sources ? sources->pdata[work->page] : NULL,
                                begin_stage(work, denoised, 1), error))
            return false;
    }
    return dn_tiff_writer_finish(writer, error);
}

/* The further pages become layers of the first, which takes the richer kind of pixel. */
static bool add_pages(Work *work, const DnPage *first, GError **error)
{
    while (work->page + 1 < work->pages) {
        work->page++;
        g_auto(DnPage) page = {0};
        if (!prepare_page(work, &page, NULL, error))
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

static bool add_tags(Work *work, const DnPage *page, bool turned, GError **error)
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
                           turned,
                           gimp_image_get_width(page->image),
                           gimp_image_get_height(page->image),
                           work->converted->lost};
    g_autoptr(GBytes) whole = dn_container_assemble(&assembly);
    work->converted->lost = assembly.lost;
    const bool written = g_file_set_contents_full(
        g_file_peek_path(work->draft), g_bytes_get_data(whole, NULL),
        (gssize)g_bytes_get_size(whole), G_FILE_SET_CONTENTS_NONE, 0666, error);
    if (!written)
        g_prefix_error(error, "%s ", _("The result cannot be written."));
    return written;
}

static bool write_exported(Work *work, GError **error)
{
    if (work->format != DN_FORMAT_UNLISTED && !dn_format_procedure(work->format, "export"))
        return dn_fail(error, _("This GIMP cannot write %s."), dn_formats[work->format].label);
    g_auto(DnPage) page = {0};
    bool turned = false;
    if (!prepare_page(work, &page, &turned, error) || !add_pages(work, &page, error))
        return false;
    const DnExport how = {work->format, work->conversion->quality,
                          work->conversion->deep ? MAX(page.bits, 16) : page.bits};
    if (!dn_export(&page, &work->original.container, how, work->draft, error))
        return false;
    if (work->format != DN_FORMAT_UNLISTED)
        return add_tags(work, &page, turned, error);
    /* A file that goes back to its own format is as GIMP would save it. */
    if (work->original.container.format != DN_FORMAT_UNLISTED && !is_document(work->draft))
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

bool dn_convert(const DnConversion *conversion, GFile *original, GFile *draft,
                DnConverted *converted, GError **error)
{
    Work work = {.conversion = conversion,
                 .draft = draft,
                 .format = dn_format_of_name(g_file_peek_path(draft)),
                 .converted = converted};
    g_file_delete(draft, NULL, NULL);
    bool done = dn_original_open(&work.original, original, error);
    *converted = (DnConverted){.lost = work.original.container.extras};
    done = done && is_replaceable(&work, error) && count_pages(&work, error) &&
           (work.format == DN_FORMAT_TIFF ? write_tiff : write_exported)(&work, error) &&
           may_replace(&work, error) && dn_verify(draft, work.pages, error);
    dn_original_close(&work.original);
    if (!done)
        g_file_delete(draft, NULL, NULL);
    return done;
}
