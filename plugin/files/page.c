#include "plugin/files/page.h"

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

void dn_page_mend_cmyk(const DnPage *page)
{
    g_autoptr(GeglBuffer) buffer = gimp_drawable_get_buffer(GIMP_DRAWABLE(dn_page_layer(page)));
    const GeglRectangle all = *gegl_buffer_get_extent(buffer);
    const int rows = (int)gimp_tile_height();
    g_autofree float *pixels = g_new(float, (size_t)4 * all.width * rows);
    for (int y = 0; y < all.height; y += rows) {
        const GeglRectangle band = {0, y, all.width, MIN(rows, all.height - y)};
        gegl_buffer_get(buffer, &band, 1, babl_format("RGBA float"), pixels, GEGL_AUTO_ROWSTRIDE,
                        GEGL_ABYSS_NONE);
        gegl_buffer_set(buffer, &band, 0, babl_format("R'G'B'A float"), pixels,
                        GEGL_AUTO_ROWSTRIDE);
    }
}

void dn_page_deepen(const DnPage *page)
{
    const GimpPrecision precision = gimp_image_get_precision(page->image);
    if (dn_page_bits(page) < 16)
        gimp_image_convert_precision(page->image, precision == GIMP_PRECISION_U8_LINEAR
                                                      ? GIMP_PRECISION_U16_LINEAR
                                                      : GIMP_PRECISION_U16_NON_LINEAR);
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
