#include "plugin/files/tiff-samples.h"

#include <string.h>

#include "plugin/containers/bytes.h"

DnSamples dn_samples_of(const DnPage *page)
{
    static const char *const models[2][2][2] = {{{"Y'", "Y'A"}, {"Y", "YA"}},
                                                {{"R'G'B'", "R'G'B'A"}, {"RGB", "RGBA"}}};
    GimpDrawable *const layer = GIMP_DRAWABLE(dn_page_layer(page));
    const Babl *const own = gimp_drawable_get_format(layer);
    const char *const type = babl_get_name(babl_format_get_type(own, 0));
    const bool rgb = gimp_drawable_is_rgb(layer), linear = dn_page_is_linear(page);
    const bool alpha = gimp_drawable_has_alpha(layer);
    g_autofree char *encoding =
        g_strjoin(" ", models[rgb][linear][alpha || page->extra], type, NULL);
    return (DnSamples){.width = gimp_drawable_get_width(layer),
                       .height = gimp_drawable_get_height(layer),
                       .colours = rgb ? 3 : 1,
                       .count = (rgb ? 3 : 1) + (alpha || page->extra),
                       .bytes = dn_page_bits(page) / 8,
                       .floats = type[0] != 'u',
                       .format = babl_format_with_space(encoding, own),
                       .buffer = gimp_drawable_get_buffer(layer),
                       .extra = page->extra ? gimp_drawable_get_buffer(GIMP_DRAWABLE(page->extra))
                                            : NULL};
}

void dn_samples_clear(DnSamples *samples)
{
    g_clear_object(&samples->buffer);
    g_clear_object(&samples->extra);
}

size_t dn_samples_row_bytes(const DnSamples *samples)
{
    return (size_t)samples->width * samples->count * samples->bytes;
}

void dn_samples_read(const DnSamples *samples, int top, int rows, uint8_t *out)
{
    const GeglRectangle band = {0, top, samples->width, rows};
    gegl_buffer_get(samples->buffer, &band, 1, samples->format, out, GEGL_AUTO_ROWSTRIDE,
                    GEGL_ABYSS_NONE);
    if (!samples->extra)
        return;
    const size_t length = rows * dn_samples_row_bytes(samples),
                 step = (size_t)samples->count * samples->bytes;
    g_autofree uint8_t *other = g_malloc(length);
    gegl_buffer_get(samples->extra, &band, 1, samples->format, other, GEGL_AUTO_ROWSTRIDE,
                    GEGL_ABYSS_NONE);
    for (size_t at = step - samples->bytes; at < length; at += step)
        memcpy(out + at, other + at, samples->bytes);
}

void dn_samples_encode(const DnSamples *samples, int rows, bool big_endian, uint8_t *values)
{
    const size_t length = dn_samples_row_bytes(samples),
                 step = (size_t)samples->count * samples->bytes;
    for (uint8_t *row = values; row < values + rows * length; row += length) {
        const DnBytes native = {row, length, G_BYTE_ORDER == G_BIG_ENDIAN};
        for (size_t at = length; at > 0;) {
            at -= samples->bytes;
            const uint64_t before =
                samples->floats || at < step ? 0 : dn_number_at(native, at - step, samples->bytes);
            dn_put_number(row + at, samples->bytes, big_endian,
                          dn_number_at(native, at, samples->bytes) - before);
        }
    }
}
