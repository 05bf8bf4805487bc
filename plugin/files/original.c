#include "plugin/files/original.h"

#include <math.h>

#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "host/batch/batch.h"
#include "plugin/files/draft.h"
#include "plugin/files/metadata.h"
#include "plugin/files/tiff-loader.h"

static const char *objection(const DnOriginal *original)
{
    const DnContainer *const container = &original->container;
    if (container->raw || dn_kind_of_name(g_file_peek_path(original->file)) == DN_NAME_RAW)
        return dn_raw_advice();
    if (original->pixels == DN_PIXELS_DAMAGED)
        return _("The file is cut short or damaged.");
    if (container->animated)
        return _("The file is an animation.");
    if (container->hdr_curve)
        return _("The file has an HDR tone curve (PQ or HLG), which GIMP reads wrongly.");
    return NULL;
}

static bool is_within_limits(const DnContainer *container, GError **error)
{
    const double most_megapixels = 1000, megapixels = ceil(container->pixels / 1e6);
    if (container->too_many_pages)
        return dn_fail(error, _("The file has more than %d pages, which is the limit."),
                       DN_MOST_PAGES);
    return megapixels <= most_megapixels ||
           dn_fail(error, _("The picture has %.0f million pixels, and the limit is %.0f million."),
                   megapixels, most_megapixels);
}

bool dn_original_open(DnOriginal *original, GFile *file, GError **error)
{
    *original = (DnOriginal){.file = file};
    if (!g_file_peek_path(file))
        return dn_fail(error, "%s", _("Only files on this computer can be denoised."));
    g_autoptr(GBytes) bytes = dn_map_file(file, error);
    if (!bytes)
        return false;
    original->container = dn_container_inspect(bytes);
    if (!is_within_limits(&original->container, error))
        return false;
    original->pixels = dn_container_check(&original->container);
    const char *const reason = objection(original);
    return !reason || dn_fail(error, "%s", reason);
}

void dn_original_close(DnOriginal *original)
{
    dn_container_clear(&original->container);
    if (original->copy)
        g_file_delete(original->copy, NULL, NULL);
    g_clear_object(&original->copy);
}

int dn_original_pages(const DnOriginal *original)
{
    return original->container.pages ? (int)original->container.pages->len : 1;
}

GimpProcedure *dn_format_procedure(DnFormat format, const char *action)
{
    g_autofree char *name = g_strjoin("-", dn_formats[format].procedures, action, NULL);
    return gimp_pdb_procedure_exists(gimp_get_pdb(), name)
               ? gimp_pdb_lookup_procedure(gimp_get_pdb(), name)
               : NULL;
}

static bool load_whole(DnOriginal *original, DnPage *page, GError **error)
{
    DnContainer *const container = &original->container;
    page->image = dn_load_image(original->file, error);
    if (!page->image)
        return false;
    /* GIMP has no tags at all if Exiv2 rejects one. The newer formats' loaders turn the picture. */
    const uint64_t tagged =
        dn_format_is_common(container->format)
            ? dn_directory_number(container->tags.exif, DN_TAG_ORIENTATION, 0, 1)
            : 1;
    page->orientation = dn_metadata_orientation(page->image, (uint32_t)tagged);
    /* GIMP moves the layer by the chunk oFFs, and its exporters would crop it to the canvas. */
    if (container->format == DN_FORMAT_PNG)
        gimp_layer_set_offsets(dn_page_layer(page), 0, 0);
    if (container->format == DN_FORMAT_UNLISTED || container->packed_tags) {
        dn_tags_clear(&container->tags);
        container->tags = dn_metadata_tags(page->image);
    }
    if (container->cmyk && !container->has_profile)
        dn_page_mend_cmyk(page);
    return true;
}

bool dn_original_load(DnOriginal *original, int index, DnPage *page, GError **error)
{
    *page = (DnPage){0};
    if (!(original->container.format == DN_FORMAT_TIFF
              ? dn_tiff_load(&original->container, original->pixels, &original->copy, index, page,
                             error)
              : load_whole(original, page, error)))
        return false;
    if (gimp_image_get_base_type(page->image) == GIMP_INDEXED)
        return dn_fail(
            error, "%s",
            _("The picture has a palette of colours, as drawings do. Save it as RGB first."));
    const bool listed = original->container.bits > 0 && dn_page_bits(page) > 8;
    page->bits = listed ? original->container.bits : dn_page_bits(page);
    /* A lossy JPEG XL is opened as floats, whatever it was made from. */
    if (page->bits <= 16 && dn_page_bits(page) > 16)
        dn_page_round(page);
    return true;
}
