#include "plugin/files/page.h"

#include "core/base/colour.h"
#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "plugin/files/metadata.h"

void dn_page_clear(DnPage *page)
{
    g_clear_pointer(&page->image, gimp_image_delete);
}

GimpLayer *dn_page_layer(const DnPage *page)
{
    g_autofree GimpLayer **layers = gimp_image_get_layers(page->image);
    const size_t count = gimp_core_object_array_get_length((GObject **)layers);
    return count > 0 ? layers[count - 1] : NULL;
}

/* NOLINTNEXTLINE(misc-no-recursion): groups nest. */
static void add_pixel_layers(GPtrArray *found, GimpItem **items)
{
    for (; *items; items++) {
        if (!gimp_item_get_visible(*items) || gimp_item_get_lock_content(*items))
            continue;
        if (gimp_item_is_group(*items)) {
            g_autofree GimpItem **children = gimp_item_get_children(*items);
            add_pixel_layers(found, children);
        } else if (G_OBJECT_TYPE(*items) == GIMP_TYPE_LAYER) {
            g_ptr_array_add(found, *items);
        }
    }
}

GimpDrawable **dn_page_pixel_layers(const DnPage *page)
{
    g_autofree GimpLayer **layers = gimp_image_get_layers(page->image);
    GPtrArray *const found = g_ptr_array_new();
    add_pixel_layers(found, (GimpItem **)layers);
    g_ptr_array_add(found, NULL);
    return (GimpDrawable **)g_ptr_array_free(found, FALSE);
}

int dn_page_bits(const DnPage *page)
{
    const Babl *const format = gimp_drawable_get_format(GIMP_DRAWABLE(dn_page_layer(page)));
    return 8 * babl_format_get_bytes_per_pixel(format) / babl_format_get_n_components(format);
}

bool dn_page_is_linear(const DnPage *page)
{
    g_autoptr(GimpColorProfile) profile = gimp_image_get_effective_color_profile(page->image);
    return gimp_color_profile_is_linear(profile);
}

bool dn_page_is_transparent(const DnPage *page)
{
    GimpDrawable *const layer = GIMP_DRAWABLE(dn_page_layer(page));
    double mean = 0, deviation = 0, median = 0, pixels = 0, count = 0, share = 0;
    return gimp_drawable_has_alpha(layer) &&
           gimp_drawable_histogram(layer, GIMP_HISTOGRAM_ALPHA, 0, 0.995, &mean, &deviation,
                                   &median, &pixels, &count, &share) &&
           count > 0;
}

/* Reads the pixels in one format of four floats, and writes those numbers as another. libjxl's
 * sRGB curve is mirrored under 0, where babl's is straight. */
static void reinterpret(const DnPage *page, const Babl *read, bool mirrored, const Babl *written)
{
    g_autoptr(GeglBuffer) buffer = gimp_drawable_get_buffer(GIMP_DRAWABLE(dn_page_layer(page)));
    const GeglRectangle all = *gegl_buffer_get_extent(buffer);
    const int rows = (int)gimp_tile_height();
    g_autofree float *pixels = g_new(float, (size_t)4 * all.width * rows);
    for (int y = 0; y < all.height; y += rows) {
        const GeglRectangle band = {0, y, all.width, MIN(rows, all.height - y)};
        gegl_buffer_get(buffer, &band, 1, read, pixels, GEGL_AUTO_ROWSTRIDE, GEGL_ABYSS_NONE);
        for (size_t i = 0; mirrored && i < (size_t)4 * band.width * band.height; i++)
            if (pixels[i] < 0)
                pixels[i] = -12.92F * dn_srgb_to_linear(-pixels[i]);
        gegl_buffer_set(buffer, &band, 0, written, pixels, GEGL_AUTO_ROWSTRIDE);
    }
}

void dn_page_mend_cmyk(const DnPage *page)
{
    reinterpret(page, babl_format("RGBA float"), false, babl_format("R'G'B'A float"));
}

void dn_page_deepen(const DnPage *page)
{
    const GimpPrecision precision = gimp_image_get_precision(page->image);
    if (dn_page_bits(page) < 16)
        gimp_image_convert_precision(page->image, precision == GIMP_PRECISION_U8_LINEAR
                                                      ? GIMP_PRECISION_U16_LINEAR
                                                      : GIMP_PRECISION_U16_NON_LINEAR);
}

void dn_page_widen(const DnPage *page, bool p3)
{
    static const double primaries[2][6] = {{0.708, 0.292, 0.170, 0.797, 0.131, 0.046},
                                           {0.680, 0.320, 0.265, 0.690, 0.150, 0.060}};
    const double *const xy = primaries[p3];
    const Babl *const space = babl_space_from_chromaticities(
        p3 ? "Display P3" : "Rec. 2020", 0.3127, 0.3290, xy[0], xy[1], xy[2], xy[3], xy[4], xy[5],
        babl_trc("sRGB"), NULL, NULL, 0);
    int length = 0;
    const char *const icc = babl_space_get_icc(space, &length);
    g_autoptr(GimpColorProfile) profile =
        gimp_color_profile_new_from_icc_profile((const guint8 *)icc, length, NULL);
    /* GIMP's own conversion would first clip the values under 0. */
    const Babl *const own = babl_format_with_space(
        "R'G'B'A float", gimp_drawable_get_format(GIMP_DRAWABLE(dn_page_layer(page))));
    reinterpret(page, own, true, own);
    reinterpret(page, babl_format_with_space("R'G'B'A float", space), false, own);
    gimp_image_set_color_profile(page->image, profile);
}

void dn_page_round(const DnPage *page)
{
    gimp_image_convert_precision(page->image, page->bits > 8 ? GIMP_PRECISION_U16_NON_LINEAR
                                                             : GIMP_PRECISION_U8_NON_LINEAR);
}

void dn_page_make_perceptual(const DnPage *page)
{
    if (gimp_image_get_precision(page->image) != GIMP_PRECISION_U16_NON_LINEAR)
        gimp_image_convert_precision(page->image, GIMP_PRECISION_U16_NON_LINEAR);
    if (!dn_page_is_linear(page))
        return;
    g_autoptr(GimpColorProfile) linear = gimp_image_get_effective_color_profile(page->image);
    g_autoptr(GimpColorProfile) curved = gimp_color_profile_new_srgb_trc_from_color_profile(linear);
    if (curved)
        gimp_image_convert_color_profile(page->image, curved,
                                         GIMP_COLOR_RENDERING_INTENT_RELATIVE_COLORIMETRIC, FALSE);
}

/* Not gimp_image_policy_rotate, which obeys a preference. */
void dn_page_turn_upright(DnPage *page)
{
    const int orientation = page->orientation;
    if (orientation == 3 || orientation == 4)
        gimp_image_rotate(page->image, GIMP_ROTATE_DEGREES180);
    else if (orientation >= 5)
        gimp_image_rotate(page->image,
                          orientation <= 6 ? GIMP_ROTATE_DEGREES90 : GIMP_ROTATE_DEGREES270);
    if (orientation == 2 || orientation == 4 || orientation == 5 || orientation == 7)
        gimp_image_flip(page->image, GIMP_ORIENTATION_HORIZONTAL);
    if (orientation > 1)
        dn_metadata_set_upright(page->image);
    page->orientation = 1;
}

GimpImage *dn_load_image(GFile *file, GError **error)
{
    GimpImage *const image = gimp_file_load(GIMP_RUN_NONINTERACTIVE, file);
    if (image)
        gimp_image_undo_disable(image);
    else
        dn_fail(error, "%s %s", _("GIMP cannot open the file."),
                gimp_pdb_get_last_error(gimp_get_pdb()));
    return image;
}
