#include "ui/preview/render.h"

#include <math.h>
#include <string.h>

#include "bridge/formats.h"

/* Pixels blended at a time, on the stack. */
enum {
    CHUNK = 256
};

typedef struct {
    const DnDrawable *source;
    DnRect rect;
    float *pixels;   /* What the core gave. */
    float *selected; /* From 0 to 1. */
    uint8_t *native; /* Room for the pixels in the drawable's format. */
} Region;

static bool collect_tile(void *user, DnRect tile, const float *pixels)
{
    const Region *region = user;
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
static void blend_with_original(const Region *region, const uint8_t *original)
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

static cairo_surface_t *show_pixels(const Region *region, const DnScreen *screen, bool blend)
{
    const DnDrawable *source = region->source;
    g_autofree uint8_t *original = dn_drawable_read_native(source, region->rect);
    if (!original)
        return NULL;
    dn_pixels_encode(source->codec, region->pixels, original, region->native,
                     dn_drawable_area(region->rect));
    if (blend)
        blend_with_original(region, original);
    return dn_screen_convert(screen, region->native, region->rect.width, region->rect.height);
}

static void amplify_noise(const Region *region)
{
    const size_t channels = dn_drawable_channels(region->source);
    for (size_t i = 0; i < dn_drawable_area(region->rect); i++) {
        float *pixel = region->pixels + i * channels;
        for (int c = 0; c < region->source->layer.colours; c++) {
            const float gain = region->source->locked[c] ? 0 : DN_NOISE_GAIN * region->selected[i];
            pixel[c] = 0.5F + gain * (pixel[c] - 0.5F);
        }
    }
}

static cairo_surface_t *show_mask(const Region *region, DnPicture *picture)
{
    guint32 *shown = NULL;
    cairo_surface_t *surface = dn_surface_new(region->rect.width, region->rect.height, &shown);
    if (!surface)
        return NULL;
    const size_t channels = dn_drawable_channels(region->source);
    double covered = 0;
    double all = 0;
    for (size_t i = 0; i < dn_drawable_area(region->rect); i++) {
        const float *pixel = region->pixels + i * channels;
        const bool hole =
            dn_is_hole(pixel, region->source->layer.colours, region->source->layer.alpha);
        const float weight = hole ? 0 : CLAMP(region->selected[i], 0, 1);
        const float masked = pixel[0] > 0.5F ? weight : 0;
        shown[i] = 0x01010101U * (guint32)lrintf(255 * masked);
        covered += masked;
        all += weight;
    }
    cairo_surface_mark_dirty(surface);
    picture->masked = covered;
    picture->selected = all;
    return surface;
}

static DnStatus render_original(const DnDrawable *source, const DnScreen *screen,
                                DnPicture *picture)
{
    const DnRect rect = picture->rect;
    g_autofree uint8_t *native = dn_drawable_read_native(source, rect);
    if (!native)
        return DN_ERROR_MEMORY;
    picture->surface = dn_screen_convert(screen, native, rect.width, rect.height);
    return picture->surface ? DN_OK : DN_ERROR_MEMORY;
}

static DnStatus render_selection(const DnDrawable *source, DnPicture *picture)
{
    const size_t area = dn_drawable_area(picture->rect);
    guint32 *shown = NULL;
    picture->surface = dn_surface_new(picture->rect.width, picture->rect.height, &shown);
    float *const selected = picture->surface ? g_try_new(float, area) : NULL;
    if (!selected)
        return DN_ERROR_MEMORY;
    dn_drawable_read_selection(source, picture->rect, selected);
    for (size_t i = 0; i < area; i++)
        shown[i] = selected[i] >= 0.5F ? G_MAXUINT32 : 0;
    g_free(selected);
    cairo_surface_mark_dirty(picture->surface);
    return DN_OK;
}

static DnStatus render_region(Region *region, const DnScreen *screen, DnJob job, DnPicture *picture)
{
    const DnDrawable *source = region->source;
    job.layer = source->layer;
    job.region = region->rect;
    job.write = collect_tile;
    job.write_user = region;
    if (picture->kind != DN_PICTURE_RESULT)
        job.settings.output = picture->kind == DN_PICTURE_MASK ? DN_OUTPUT_MASK : DN_OUTPUT_NOISE;
    const DnStatus status = dn_denoise(&job);
    if (status != DN_OK)
        return status;

    dn_drawable_read_selection(source, region->rect, region->selected);
    if (picture->kind == DN_PICTURE_MASK) {
        picture->surface = show_mask(region, picture);
    } else if (picture->kind == DN_PICTURE_NOISE) {
        amplify_noise(region);
        picture->surface = show_pixels(region, screen, false);
    } else {
        const bool spared =
            source->selection || source->locked[0] || source->locked[1] || source->locked[2];
        picture->surface = show_pixels(region, screen, spared);
    }
    return picture->surface ? DN_OK : DN_ERROR_MEMORY;
}

DnStatus dn_render(const DnDrawable *source, const DnScreen *screen, DnJob job, DnPicture *picture)
{
    if (picture->kind == DN_PICTURE_ORIGINAL)
        return render_original(source, screen, picture);
    if (picture->kind == DN_PICTURE_SELECTION)
        return render_selection(source, picture);

    const size_t area = dn_drawable_area(picture->rect);
    Region region = {
        .source = source,
        .rect = picture->rect,
        .pixels = g_try_new(float, dn_drawable_channels(source) * area),
        .selected = g_try_new(float, area),
        .native = g_try_malloc_n(area, (size_t)babl_format_get_bytes_per_pixel(source->native)),
    };
    const DnStatus status = region.pixels && region.selected && region.native
                                ? render_region(&region, screen, job, picture)
                                : DN_ERROR_MEMORY;
    g_free(region.pixels);
    g_free(region.selected);
    g_free(region.native);
    return status;
}
