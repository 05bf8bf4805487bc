#include "ui/preview/render.h"

#include <math.h>

#include "ui/preview/region.h"

/* As it shows in the brightened picture. */
static DnStatus brighten_noise(const DnRegion *region, float stops)
{
    const DnLayer *const layer = &region->source->layer;
    const size_t floats = dn_drawable_area(region->rect) * dn_drawable_channels(region->source);
    float *const original = g_try_new(float, floats);
    const bool read = original && layer->read(layer->user, region->rect, original);
    const float gain = exp2f(stops);
    for (size_t at = 0; read && at < floats; at += dn_drawable_channels(region->source))
        for (size_t i = at; i < at + layer->colours; i++)
            region->pixels[i] = 0.5F + dn_push(original[i], gain) -
                                dn_push(original[i] - (region->pixels[i] - 0.5F), gain);
    g_free(original);
    return read ? DN_OK : DN_ERROR_MEMORY;
}

static void amplify_noise(const DnRegion *region)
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

static cairo_surface_t *show_mask(const DnRegion *region)
{
    guint32 *shown = NULL;
    cairo_surface_t *surface = dn_surface_new(region->rect.width, region->rect.height, &shown);
    if (!surface)
        return NULL;
    const size_t channels = dn_drawable_channels(region->source);
    for (size_t i = 0; i < dn_drawable_area(region->rect); i++) {
        const float *pixel = region->pixels + i * channels;
        const bool hole =
            dn_is_hole(pixel, region->source->layer.colours, region->source->layer.alpha);
        const float weight = hole ? 0 : CLAMP(region->selected[i], 0, 1);
        shown[i] = 0x01000000U * (guint32)lrintf(255 * weight) +
                   0x010101U * (guint32)lrintf(255 * weight * dn_clamp(pixel[0], 0, 1));
    }
    cairo_surface_mark_dirty(surface);
    return surface;
}

static DnStatus render_original(const DnDrawable *source, const DnScreen *screen,
                                DnPicture *picture)
{
    const DnRect rect = picture->rect;
    g_autofree uint8_t *native = dn_drawable_read(source, rect, source->native);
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
    g_autofree float *selected = picture->surface ? g_try_new(float, area) : NULL;
    if (!selected || !dn_drawable_read_selection(source, picture->rect, selected))
        return DN_ERROR_MEMORY;
    for (size_t i = 0; i < area; i++)
        shown[i] = selected[i] >= 0.5F ? G_MAXUINT32 : 0;
    cairo_surface_mark_dirty(picture->surface);
    return DN_OK;
}

static DnStatus render_region(const DnPictureJob *job, bool recurs, DnRegion *region,
                              DnPicture *picture)
{
    const DnDrawable *source = region->source;
    const DnScreen *screen = &job->screen;
    const DnRendering rendering = {
        picture->kind, region->rect, dn_region_collect, region, job->monitor, job->threads, recurs};
    DnStatus status = job->source.render(g_bytes_get_data(job->source.data, NULL), &rendering);
    if (status == DN_OK && picture->kind == DN_PICTURE_NOISE && screen->stops != 0)
        status = brighten_noise(region, screen->stops);
    if (status != DN_OK)
        return status;

    const bool confined = source->selection && !job->source.leaves_selection;
    if (confined && !dn_drawable_read_selection(source, region->rect, region->selected))
        return DN_ERROR_MEMORY;
    for (size_t i = 0; !confined && i < dn_drawable_area(region->rect); i++)
        region->selected[i] = 1;
    if (picture->kind == DN_PICTURE_MASK) {
        picture->surface = show_mask(region);
    } else if (picture->kind == DN_PICTURE_NOISE) {
        amplify_noise(region);
        DnScreen plain = *screen;
        plain.stops = 0;
        picture->surface = dn_region_show(region, &plain, false);
    } else {
        const bool spared = confined || source->locked[0] || source->locked[1] || source->locked[2];
        picture->surface = dn_region_show(region, screen, spared);
    }
    return picture->surface ? DN_OK : DN_ERROR_MEMORY;
}

DnStatus dn_render(const DnPictureJob *job, bool recurs, DnPicture *picture)
{
    const DnDrawable *source = job->drawable;
    if (picture->kind == DN_PICTURE_ORIGINAL)
        return render_original(source, &job->screen, picture);
    if (picture->kind == DN_PICTURE_SELECTION)
        return render_selection(source, picture);

    DnRegion region;
    const DnStatus status = dn_region_allocate(&region, source, picture->rect)
                                ? render_region(job, recurs, &region, picture)
                                : DN_ERROR_MEMORY;
    dn_region_release(&region);
    return status;
}
