#include "plugin/files/original.h"

#include <math.h>

#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "host/batch/batch.h"
#include "plugin/decoders/jpeg.h"
#include "plugin/files/draft.h"
#include "plugin/files/metadata.h"
#include "plugin/files/tiff-loader.h"

static const char *objection(const DnOriginal *original)
{
    const DnContainer *const container = &original->container;
    if (container->raw || dn_kind_of_name(g_file_peek_path(original->file)) == DN_NAME_RAW)
        return dn_raw_advice();
    if (!container->whole ||
        (container->format == DN_FORMAT_JPEG && dn_jpeg_is_damaged(container)) ||
        (container->format == DN_FORMAT_PNG && dn_png_is_damaged(container)))
        return dn_damage_message();
    if (container->animated)
        return _("The file is an animation.");
    if (container->hdr_curve)
        return _("The file has an HDR tone curve (PQ or HLG), which GIMP reads wrongly.");
    return NULL;
}

static bool is_within_limits(const DnOriginal *original, GError **error)
{
    int width = 0, height = 0;
    /* A WebP cannot be so large. */
    if (original->container.format == DN_FORMAT_UNLISTED && original->container.pixels == 0)
        gdk_pixbuf_get_file_info(g_file_peek_path(original->file), &width, &height);
    const double pixels = fmax(original->container.pixels, (double)width * height);
    if (original->container.too_many_pages)
        return dn_fail(error, _("The file has more than %d pages, which is the limit."),
                       DN_MOST_PAGES);
    return pixels <= DN_MOST_PIXELS ||
           dn_fail(error, _("The picture has %.0f million pixels, and the limit is %.0f million."),
                   ceil(pixels / 1e6), DN_MOST_PIXELS / 1e6);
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
    if (!is_within_limits(original, error))
        return false;
    const char *const reason = objection(original);
    return !reason || dn_fail(error, "%s", reason);
}

void dn_original_close(DnOriginal *original)
{
    dn_container_clear(&original->container);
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

bool dn_original_decode(const DnOriginal *original, int index, DnPage *page, GError **error)
{
    const DnContainer *const container = &original->container;
    *page = (DnPage){0};
    if (container->format == DN_FORMAT_TIFF)
        return dn_tiff_load(original->file, container->pages->pdata[index], page, error);
    page->image = dn_load_image(original->file, error);
    if (!page->image)
        return false;
    /* GIMP moves the layer by the chunk oFFs, and its exporters would crop it to the canvas. */
    if (container->format == DN_FORMAT_PNG)
        gimp_layer_set_offsets(dn_page_layer(page), 0, 0);
    if (container->cmyk && !container->has_profile)
        dn_page_mend_cmyk(page);
    return true;
}

static void exchange_tags(DnOriginal *original, DnPage *page)
{
    DnContainer *const container = &original->container;
    if (container->format == DN_FORMAT_TIFF) {
        dn_metadata_load(page->image, original->file);
        return;
    }
    /* GIMP has no tags at all if Exiv2 rejects one. The newer formats' loaders turn the picture. */
    const uint64_t tagged = dn_format_is_common(container->format)
                                ? dn_ifd_number(container->tags.exif, DN_TAG_ORIENTATION, 0, 1)
                                : 1;
    page->orientation = dn_metadata_orientation(page->image, (uint32_t)tagged);
    if (container->format == DN_FORMAT_UNLISTED || container->packed_tags) {
        dn_tags_clear(&container->tags);
        container->tags = dn_metadata_tags(page->image);
    }
}

bool dn_original_load(DnOriginal *original, int index, DnPage *page, GError **error)
{
    const DnContainer *const container = &original->container;
    if (!dn_original_decode(original, index, page, error))
        return false;
    if (gimp_image_get_base_type(page->image) == GIMP_INDEXED)
        return dn_fail(error, "%s", dn_palette_advice());
    if (index == 0)
        exchange_tags(original, page);
    const bool listed = container->bits > 0 && dn_page_bits(page) > 8;
    page->bits = listed ? container->bits : dn_page_bits(page);
    /* A lossy JPEG XL is opened as floats in sRGB's primaries, whatever it was made from. */
    if (page->bits <= 16 && dn_page_bits(page) > 16) {
        if (container->primaries != DN_PRIMARIES_SRGB)
            dn_page_widen(page, container->primaries == DN_PRIMARIES_P3);
        dn_page_round(page);
    }
    return true;
}
