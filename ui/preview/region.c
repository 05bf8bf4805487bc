#include "ui/preview/region.h"

#include <string.h>

#include "host/pixels/formats.h"

/* Pixels blended at a time, on the stack. */
enum {
    CHUNK = 256
};

bool dn_region_allocate(DnRegion *region, const DnDrawable *source, DnRect rect)
{
    const size_t area = dn_drawable_area(rect);
    *region = (DnRegion){
        .source = source,
        .rect = rect,
        .pixels = g_try_new(float, dn_drawable_channels(source) * area),
        .selected = g_try_new(float, area),
        .native = g_try_malloc_n(area, (size_t)babl_format_get_bytes_per_pixel(source->native)),
    };
    return region->pixels && region->selected && region->native;
}

void dn_region_release(DnRegion *region)
{
    g_free(region->pixels);
    g_free(region->selected);
    g_free(region->native);
}

bool dn_region_collect(void *user, DnRect tile, const float *pixels)
{
    const DnRegion *region = user;
    const size_t channels = dn_drawable_channels(region->source);
    const size_t length = (size_t)tile.width * channels;
    for (int y = 0; y < tile.height; y++) {
        const size_t at = (size_t)(tile.y - region->rect.y + y) * (size_t)region->rect.width +
                          (size_t)(tile.x - region->rect.x);
        memcpy(region->pixels + at * channels, pixels + (size_t)y * length, length * sizeof(float));
    }
    return true;
}

/* As GIMP will merge it: in linear light, from a result already rounded to the layer's precision,
 * and sparing the colours that are switched off. */
static void blend_with_original(const DnRegion *region, const uint8_t *original)
{
    const DnDrawable *source = region->source;
    const size_t colours = (size_t)source->layer.colours;
    const Babl *linear = dn_format_linear(source->native, source->layer.colours);
    const Babl *to_linear = babl_fish(source->native, linear);
    const Babl *from_linear = babl_fish(linear, source->native);
    const size_t pixel_bytes = (size_t)babl_format_get_bytes_per_pixel(source->native);
    const size_t area = dn_drawable_area(region->rect);
    for (size_t start = 0; start < area; start += CHUNK) {
        const size_t count = MIN(CHUNK, area - start);
        float before[CHUNK * 4];
        float after[CHUNK * 4];
        babl_process(to_linear, original + start * pixel_bytes, before, (long)count);
        babl_process(to_linear, region->native + start * pixel_bytes, after, (long)count);
        for (size_t i = 0; i < count; i++) {
            for (size_t c = 0; c < colours; c++) {
                const size_t at = i * (colours + 1) + c;
                const float weight = source->locked[c] ? 0 : region->selected[start + i];
                after[at] = before[at] + weight * (after[at] - before[at]);
            }
        }
        babl_process(from_linear, after, region->native + start * pixel_bytes, (long)count);
    }
}

cairo_surface_t *dn_region_show(const DnRegion *region, const DnScreen *screen, bool blend)
{
    const DnDrawable *source = region->source;
    g_autofree uint8_t *original = dn_drawable_read(source, region->rect, source->native);
    if (!original)
        return NULL;
    dn_pixels_encode(source->codec, region->pixels, original, region->native,
                     dn_drawable_area(region->rect));
    if (blend)
        blend_with_original(region, original);
    return dn_screen_convert(screen, region->native, region->rect.width, region->rect.height);
}
