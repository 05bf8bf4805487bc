#include "plugin/files/tiff-loader.h"

#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "host/drawables/memory.h"
#include "host/drawables/transfer.h"
#include "plugin/decoders/tiff.h"
#include "plugin/filter/targets.h"

typedef struct {
    GeglBuffer *buffer;
    const Babl *format;
} Target;

static const struct {
    int bytes;
    bool floats;
    const char *name;
    GimpPrecision linear, curved;
} types[] = {
    {1, false, "u8", GIMP_PRECISION_U8_LINEAR, GIMP_PRECISION_U8_NON_LINEAR},
    {2, false, "u16", GIMP_PRECISION_U16_LINEAR, GIMP_PRECISION_U16_NON_LINEAR},
    {4, false, "u32", GIMP_PRECISION_U32_LINEAR, GIMP_PRECISION_U32_NON_LINEAR},
    {2, true, "half", GIMP_PRECISION_HALF_LINEAR, GIMP_PRECISION_HALF_NON_LINEAR},
    {4, true, "float", GIMP_PRECISION_FLOAT_LINEAR, GIMP_PRECISION_FLOAT_NON_LINEAR},
    {8, true, "double", GIMP_PRECISION_DOUBLE_LINEAR, GIMP_PRECISION_DOUBLE_NON_LINEAR},
};

/* In babl's words. */
static const char *model_of(const DnTiffLayout *layout, bool linear)
{
    static const char *const models[2][2][3] = {
        {{"Y'", "Y'A", "Y'aA"}, {"Y", "YA", "YaA"}},
        {{"R'G'B'", "R'G'B'A", "R'aG'aB'aA"}, {"RGB", "RGBA", "RaGaBaA"}}};
    const int alpha = (layout->extra != DN_EXTRA_NONE) + (layout->extra == DN_EXTRA_ASSOCIATED);
    return layout->colours == 4 ? (alpha ? "CMYKA" : "CMYK")
                                : models[layout->colours == 3][linear][alpha];
}

/* Gives the page an image with one layer, and returns the format of the file's pixels. */
static const Babl *new_image(const DnTiffLayout *layout, GimpColorProfile *profile, DnPage *page)
{
    size_t type = 0;
    while (types[type].bytes != layout->bytes || types[type].floats != layout->floats)
        type++;
    const bool grey = layout->colours == 1, cmyk = layout->colours == 4;
    /* Floats without a profile are linear light. */
    const bool linear = !cmyk && (profile ? gimp_color_profile_is_linear(profile) : layout->floats);
    page->image =
        gimp_image_new_with_precision(layout->width, layout->height, grey ? GIMP_GRAY : GIMP_RGB,
                                      linear ? types[type].linear : types[type].curved);
    if (!page->image)
        return NULL;
    gimp_image_undo_disable(page->image);
    if (profile && !cmyk)
        gimp_image_set_color_profile(page->image, profile);
    if (layout->across > 0 && layout->down > 0)
        gimp_image_set_resolution(page->image, layout->across, layout->down);
    GimpLayer *const layer =
        gimp_layer_new(page->image, NULL, layout->width, layout->height,
                       (grey ? GIMP_GRAY_IMAGE : GIMP_RGB_IMAGE) + (layout->extra != DN_EXTRA_NONE),
                       100, gimp_image_get_default_new_layer_mode(page->image));
    gimp_image_insert_layer(page->image, layer, NULL, 0);
    g_autofree char *encoding = g_strjoin(" ", model_of(layout, linear), types[type].name, NULL);
    const Babl *const space =
        !cmyk     ? gimp_drawable_get_format(GIMP_DRAWABLE(layer))
        : profile ? gimp_color_profile_get_space(
                        profile, GIMP_COLOR_RENDERING_INTENT_RELATIVE_COLORIMETRIC, NULL)
                  : NULL;
    return babl_format_exists(encoding) ? babl_format_with_space(encoding, space) : NULL;
}

static void take_block(void *user, DnRect block, const void *pixels, size_t stride)
{
    const Target *const target = user;
    gegl_buffer_set(target->buffer, GEGL_RECTANGLE(block.x, block.y, block.width, block.height), 0,
                    target->format, pixels, (int)stride);
}

/* It becomes the alpha of a hidden layer, and hides none of the picture's colours. */
static void set_extra_channel_aside(DnPage *page)
{
    GimpLayer *const layer = dn_page_layer(page);
    page->extra = gimp_layer_copy(layer);
    gimp_image_insert_layer(page->image, page->extra, NULL, 0);
    gimp_item_set_visible(GIMP_ITEM(page->extra), FALSE);
    gimp_item_delete(GIMP_ITEM(gimp_layer_create_mask(layer, GIMP_ADD_MASK_ALPHA_TRANSFER)));
    gimp_layer_flatten(layer);
}

bool dn_tiff_load(GFile *file, const DnIfd *ifd, DnPage *page, GError **error)
{
    DnTiffLayout layout;
    g_autoptr(DnTiffDecoder) decoder = dn_tiff_decoder_new(file, ifd->offset, &layout, error);
    if (!decoder)
        return false;
    const DnBytes icc = dn_ifd_bytes(ifd, DN_TAG_ICC_PROFILE);
    g_autoptr(GimpColorProfile) profile =
        icc.length ? gimp_color_profile_new_from_icc_profile(icc.data, icc.length, NULL) : NULL;
    if (profile && (layout.colours == 4) != (bool)gimp_color_profile_is_cmyk(profile))
        g_clear_object(&profile);
    const Babl *const format = new_image(&layout, profile, page);
    if (!format)
        return dn_gimp_agreed(error) &&
               dn_fail(error, _("A TIFF with %s cannot be denoised."), _("this number of bits"));
    GimpDrawable *const layer = GIMP_DRAWABLE(dn_page_layer(page));
    dn_transfer_limit_cache(32 * DN_MEBIBYTE);
    Target target = {gimp_drawable_get_buffer(layer), format};
    const bool decoded = dn_tiff_decode(decoder, take_block, &target, error);
    g_object_unref(target.buffer);
    if (!decoded)
        return false;
    if (layout.extra == DN_EXTRA_UNSPECIFIED)
        set_extra_channel_aside(page);
    if (layout.white_is_zero)
        gimp_drawable_invert(layer, dn_page_is_linear(page));
    if (layout.colours == 4 && !profile)
        dn_page_mend_cmyk(page);
    const uint64_t orientation = dn_ifd_number(ifd, DN_TAG_ORIENTATION, 0, 1);
    page->orientation = orientation >= 1 && orientation <= 8 ? (int)orientation : 1;
    return true;
}
