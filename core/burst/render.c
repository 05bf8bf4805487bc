/* Merges a region a band at a time, and has the denoiser follow. Only the rows between the two are
 * held, so the merged picture is never rounded, or stored whole. */
#include <string.h>

#include "core/burst/burst.h"
#include "core/burst/merge.h"
#include "core/denoise.h"

enum {
    BAND_PIXELS = 8 << 20,
    BAND_STEP = 640, /* Rows: whole tiles, of the merger and of the denoiser. */
};

/* Rows of `rect`, each in the place of the one `held` above it. */
typedef struct {
    DnRect rect;
    int held;
    size_t channels;
    float *pixels;
} Rows;

static float *row_at(const Rows *rows, int x, int y)
{
    return rows->pixels +
           ((size_t)(y % rows->held) * rows->rect.width + (x - rows->rect.x)) * rows->channels;
}

static bool store_rows(void *user, DnRect rect, const float *pixels)
{
    const Rows *const rows = user;
    const size_t length = rect.width * rows->channels;
    for (int y = 0; y < rect.height; y++)
        memcpy(row_at(rows, rect.x, rect.y + y), pixels + y * length, length * sizeof(float));
    return true;
}

static bool read_rows(void *user, DnRect rect, float *pixels)
{
    const Rows *const rows = user;
    const size_t length = rect.width * rows->channels;
    for (int y = 0; y < rect.height; y++)
        memcpy(pixels + y * length, row_at(rows, rect.x, rect.y + y), length * sizeof(float));
    return true;
}

static DnRect rows_of(DnRect rect, int top, int bottom)
{
    return dn_intersect(rect, (DnRect){rect.x, top, rect.width, bottom - top});
}

static DnJob denoising_job(const DnBurst *burst, const DnRenderJob *job, Rows *rows,
                           const DnNoiseFactors *factors)
{
    DnJob denoising = {.layer = burst->reference,
                       .unmerged = burst->reference,
                       .settings = *job->settings,
                       .profile = burst->summary.left.profile,
                       .map = burst->summary.left.map,
                       .write = job->write,
                       .write_user = job->write_user,
                       .threads = job->threads,
                       .cpu = burst->cpu};
    denoising.layer.read = read_rows;
    denoising.layer.user = rows;
    denoising.settings.sigma = 0;
    denoising.map.factors = *factors;
    return denoising;
}

static DnStatus merge_and_denoise(const DnBurst *burst, const DnRenderJob *job, DnRect merged,
                                  int lag, const DnNoiseFactors *factors)
{
    const double merging_share = burst->count / (burst->count + 4.0); /* Of the time. */
    const int band = BAND_STEP * dn_max(BAND_PIXELS / BAND_STEP / merged.width, 1);
    Rows rows = {merged, dn_min(band + 2 * lag, merged.height),
                 (size_t)burst->reference.colours + burst->reference.alpha, NULL};
    rows.pixels = malloc(sizeof(float) * rows.channels * merged.width * rows.held);
    DnStatus status = rows.pixels ? DN_OK : DN_ERROR_MEMORY;
    DnRenderJob merging = {.write = store_rows, .write_user = &rows, .threads = job->threads};
    DnJob denoising = denoising_job(burst, job, &rows, factors);
    DnMonitorPart part = {job->monitor, 0, 0};
    merging.monitor = denoising.monitor = dn_monitor_of_part(&part);
    for (int y = merged.y; status == DN_OK && y < dn_bottom(merged); y += band) {
        merging.region = rows_of(merged, y, y + band);
        const bool last = y + band >= dn_bottom(merged);
        denoising.region = rows_of(job->region, y - lag, y + band - (last ? 0 : lag));
        part.start += part.share;
        part.share = merging_share * merging.region.height / merged.height;
        status = dn_merge_tiles(burst, &merging, factors);
        part.start += part.share;
        part.share *= (1 - merging_share) / merging_share;
        if (status == DN_OK && denoising.region.height > 0)
            status = dn_denoise(&denoising);
    }
    free(rows.pixels);
    return status;
}

DnStatus dn_burst_render(const DnBurst *burst, const DnRenderJob *job, DnNoiseFactors *factors)
{
    *factors = (DnNoiseFactors){0};
    const DnLayer *const layer = &burst->reference;
    if (!dn_layer_contains(layer, job->region))
        return DN_ERROR_REGION;
    /* A factor is interpolated between cells, so it reaches further than a pixel does. */
    const int lag =
        job->settings ? dn_round_up(dn_margin(job->settings) + DN_DCT, DN_MERGE_BLOCK) : 0;
    const DnRect cells = dn_cells_under(
        dn_intersect(dn_grow(job->region, lag), dn_layer_rect(layer)), DN_MERGE_STEP);
    if (!dn_factors_allocate(factors, cells, DN_MERGE_STEP))
        return DN_ERROR_MEMORY;
    const DnRect merged = dn_intersect(dn_pixels_of(cells, DN_MERGE_STEP), dn_layer_rect(layer));
    return job->settings ? merge_and_denoise(burst, job, merged, lag, factors)
                         : dn_merge_tiles(burst, job, factors);
}

float dn_burst_frames_at(const DnBurst *burst, float factor)
{
    return 1 / (factor * burst->usual_variance);
}
