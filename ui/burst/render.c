#include "ui/burst/render.h"

#include "core/base/plane.h"
#include "ui/preview/region.h"

static int used_frames(const DnFrames *frames, const DnBurst *burst)
{
    int used = 0;
    for (int i = 0; i < frames->count; i++)
        used += dn_burst_summary(burst)->shares[i] > 0;
    return MAX(used, 2);
}

static cairo_surface_t *show_counts(const DnBurst *burst, int frames, const DnNoiseFactors *factors,
                                    DnRect rect)
{
    guint32 *shown = NULL;
    cairo_surface_t *const surface = dn_surface_new(rect.width, rect.height, &shown);
    if (!surface)
        return NULL;
    for (int y = rect.y; y < dn_bottom(rect); y++)
        for (int x = rect.x; x < dn_right(rect); x++) {
            const float others = dn_burst_frames_at(burst, dn_factor_at(factors, x, y)) - 1;
            const float share = fminf(fmaxf(others / (float)(frames - 1), 0), 1);
            *shown++ = 0xFF000000 | 0x010101U * (guint32)lrintf(255 * share);
        }
    cairo_surface_mark_dirty(surface);
    return surface;
}

DnStatus dn_burst_pictures_render(const DnFrames *frames, const DnBurst *burst, DnRenderJob job,
                                  const DnScreen *screen, DnBurstPictures *pictures)
{
    const DnDrawable *const source = frames->sources[dn_burst_summary(burst)->reference];
    const DnRect rect = job.region;
    pictures->reference = (DnPicture){.kind = DN_PICTURE_ORIGINAL, .rect = rect, .reduction = 1};
    pictures->result = pictures->counts = pictures->reference;
    DnRegion region;
    DnNoiseFactors factors = {0};
    job.write = dn_region_collect;
    job.write_user = &region;
    DnStatus status = dn_region_allocate(&region, source, rect)
                          ? dn_burst_render(burst, &job, &factors)
                          : DN_ERROR_MEMORY;
    if (status == DN_OK)
        status = dn_render(source, screen, (DnJob){0}, &pictures->reference);
    if (status == DN_OK) {
        pictures->result.surface = dn_region_show(&region, screen, false);
        pictures->counts.surface = show_counts(burst, used_frames(frames, burst), &factors, rect);
        status = pictures->result.surface && pictures->counts.surface ? DN_OK : DN_ERROR_MEMORY;
    }
    dn_factors_release(&factors);
    dn_region_release(&region);
    return status;
}

void dn_burst_pictures_clear(DnBurstPictures *pictures)
{
    g_clear_pointer(&pictures->reference.surface, cairo_surface_destroy);
    g_clear_pointer(&pictures->result.surface, cairo_surface_destroy);
    g_clear_pointer(&pictures->counts.surface, cairo_surface_destroy);
}
