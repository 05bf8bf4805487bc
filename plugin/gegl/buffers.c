#include "plugin/gegl/buffers.h"

#include "host/pixels/formats.h"

const Babl *dn_buffers_result_format(const Babl *input_format)
{
    return dn_format_with_type(input_format, "float");
}

void dn_buffers_init(DnBuffers *buffers, GeglRectangle layer, GeglRectangle area,
                     const Babl *input_format)
{
    const Babl *result_format = dn_buffers_result_format(input_format);
    *buffers = (DnBuffers){
        .layer = layer,
        .input_format = input_format,
        .result_format = result_format,
        .decoder = dn_pixels_new(input_format),
        .encoder = dn_pixels_new(result_format),
        .result = gegl_buffer_new(&area, result_format),
    };
}

void dn_buffers_clear(DnBuffers *buffers)
{
    g_clear_pointer(&buffers->decoder, dn_pixels_free);
    g_clear_pointer(&buffers->encoder, dn_pixels_free);
    g_clear_object(&buffers->result);
}

static GeglRectangle in_buffer(const DnBuffers *buffers, DnRect rect)
{
    return (GeglRectangle){buffers->layer.x + rect.x, buffers->layer.y + rect.y, rect.width,
                           rect.height};
}

static size_t area_of(DnRect rect)
{
    return (size_t)rect.width * rect.height;
}

/* NULL when memory is short. */
static uint8_t *fetch(const DnBuffers *buffers, DnRect rect, const Babl *format)
{
    uint8_t *stored = g_try_malloc_n(area_of(rect), babl_format_get_bytes_per_pixel(format));
    const GeglRectangle part = in_buffer(buffers, rect);
    if (stored)
        gegl_buffer_get(buffers->input, &part, 1, format, stored, GEGL_AUTO_ROWSTRIDE,
                        GEGL_ABYSS_NONE);
    return stored;
}

static bool read_pixels(void *user, DnRect rect, float *pixels)
{
    const DnBuffers *buffers = user;
    g_autofree uint8_t *stored = fetch(buffers, rect, buffers->input_format);
    if (!stored || !buffers->decoder)
        return false;
    dn_pixels_decode(buffers->decoder, stored, pixels, area_of(rect));
    return true;
}

DnLayer dn_buffers_layer(DnBuffers *buffers)
{
    return dn_format_layer(buffers->input_format, buffers->layer.width, buffers->layer.height,
                           read_pixels, buffers);
}

bool dn_buffers_write(void *user, DnRect rect, const float *pixels)
{
    const DnBuffers *buffers = user;
    const Babl *format = buffers->result_format;
    uint8_t *original = fetch(buffers, rect, format);
    uint8_t *stored = g_try_malloc_n(area_of(rect), babl_format_get_bytes_per_pixel(format));
    const bool has_memory = original && stored && buffers->encoder;
    if (has_memory) {
        dn_pixels_encode(buffers->encoder, pixels, original, stored, area_of(rect));
        const GeglRectangle part = in_buffer(buffers, rect);
        gegl_buffer_set(buffers->result, &part, 0, format, stored, GEGL_AUTO_ROWSTRIDE);
    }
    g_free(original);
    g_free(stored);
    return has_memory;
}
