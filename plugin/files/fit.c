#include "plugin/files/fit.h"

bool dn_is_document(GFile *file)
{
    return g_regex_match_simple("\\.(xcf(\\.?(gz|bz2|xz))?|psd|ora|pdf)$", g_file_peek_path(file),
                                G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

DnParts dn_fit_to_format(DnPage *page, const DnContainer *original, GFile *file)
{
    const DnFormat format = dn_format_of_name(g_file_peek_path(file));
    const DnFormatInfo *const holds = &dn_formats[format];
    if (dn_is_document(file))
        return 0;
    g_autofree GimpChannel **channels = gimp_image_get_channels(page->image);
    DnParts lost = page->bits > holds->bits ? DN_PART_DEPTH : 0;
    lost |= channels[0] || (page->extra && format != DN_FORMAT_TIFF) ? DN_PART_CHANNELS : 0;
    g_autoptr(GimpColorProfile) profile = gimp_image_get_color_profile(page->image);
    if (profile && original->format != format &&
        (format == DN_FORMAT_EXR || format == DN_FORMAT_FITS))
        lost |= DN_PART_PROFILE;
    /* WebP has no grey, and the exporter would embed the grey profile in RGB. */
    if (format == DN_FORMAT_WEBP && gimp_image_get_base_type(page->image) == GIMP_GRAY)
        gimp_image_convert_rgb(page->image);
    if (page->extra && format != DN_FORMAT_TIFF)
        gimp_image_remove_layer(page->image, g_steal_pointer(&page->extra));
    g_autofree GimpLayer **layers = gimp_image_get_layers(page->image);
    if (original->format == DN_FORMAT_UNLISTED) {
        lost |= layers[0] && layers[1] ? DN_PART_LAYERS : 0;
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
    if (holds->bits <= 12 && dn_page_bits(page) > 8 && dn_page_is_linear(page))
        dn_page_make_perceptual(page);
    return lost | (!holds->has_alpha && dn_page_is_transparent(page) ? DN_PART_TRANSPARENCY : 0);
}
