#include "core/stages/dct2net.h"

#include <string.h>

#include "core/base/filter.h"

bool dn_dct2net_pack(DnPackedTransform *packed, const DnTransform *transform,
                     float brightness_scale, DnBuffer *storage)
{
    const size_t size = (size_t)transform->size, n = size * size;
    const size_t padded = (size_t)dn_round_up((int)n, DN_ATOM_ROW);
    const size_t bytes = n * (padded + size * DN_ATOM_ROW) * sizeof(float);
    float *const analysis = dn_buffer_reserve(storage, bytes);
    if (!analysis)
        return false;
    memset(analysis, 0, bytes);
    float *const atoms = analysis + n * padded;
    for (size_t j = 0; j < n; j++)
        for (size_t k = 0; k < n; k++) {
            analysis[k * padded + j] = transform->analysis[j * n + k];
            atoms[(j * size + k / size) * DN_ATOM_ROW + k % size] = transform->synthesis[j * n + k];
        }
    /* Basis vector 0 is constant, so one of its entries times coefficient 0 is the level. */
    *packed = (DnPackedTransform){
        transform->size, (int)padded, analysis, atoms, brightness_scale * atoms[0], 1};
    return true;
}

typedef struct {
    const DnPackedTransform *packed;
    const DnLearnedThresholds *thresholds;
    const DnNoiseMap *map;
    const DnKernels *kernels;
    const DnPlane *noisy, *sum, *weight;
    int count;
    int x[DN_PATCH_BATCH], y[DN_PATCH_BATCH];
} Batch;

static void flush(Batch *batch)
{
    if (batch->count == 0)
        return;
    const float *patches[DN_PATCH_BATCH];
    for (int i = 0; i < DN_PATCH_BATCH; i++) {
        const int which = dn_min(i, batch->count - 1);
        patches[i] = dn_at(batch->noisy, batch->x[which], batch->y[which]);
    }
    _Alignas(64) float coefficients[DN_PATCH_BATCH][DN_COEFFICIENTS_MAX];
    batch->kernels->dct2net_analyse(batch->packed, patches, batch->noisy->stride,
                                    &coefficients[0][0]);
    const int centre = batch->packed->size / 2;
    for (int i = 0; i < batch->count; i++)
        *dn_at(batch->weight, batch->x[i], batch->y[i]) = batch->kernels->dct2net_synthesise(
            batch->packed, batch->thresholds,
            dn_map_at(batch->map, batch->x[i] + centre, batch->y[i] + centre), coefficients[i],
            dn_at(batch->sum, batch->x[i], batch->y[i]), batch->sum->stride);
    batch->count = 0;
}

/* Flags each patch that touches a wanted pixel, at its top-left corner. */
static bool find_patches(const DnFlags *wanted, int size, DnFlags *patches, DnScratch scratch)
{
    const DnRect rect = wanted->rect;
    DnFlags *const padded = dn_take_flags(&scratch), *const spare = dn_take_flags(&scratch);
    if (!dn_flags_zeros(padded, dn_grow(rect, size - 1)))
        return false;
    for (int y = rect.y; y < dn_bottom(rect); y++)
        memcpy(dn_flag_at(padded, rect.x, y), dn_flag_at(wanted, rect.x, y), rect.width);
    const DnRect corners = {rect.x - size + 1, rect.y - size + 1, rect.width + size - 1,
                            rect.height + size - 1};
    return dn_dilate(padded, 0, size, corners, patches, spare);
}

DnStatus dn_dct2net_denoise(const DnPackedTransform *packed, const DnLearnedThresholds *thresholds,
                            const DnNoiseMap *map, const DnPlane *noisy, const DnFlags *wanted,
                            const DnPlane *result, DnScratch scratch)
{
    const DnRect rect = wanted->rect;
    DnFlags *const patches = dn_take_flags(&scratch);
    DnPlane *const sum = dn_take_planes(&scratch, 1), *const weight = dn_take_planes(&scratch, 1);
    DnPlane *const total = dn_take_planes(&scratch, 1), *const spare = dn_take_planes(&scratch, 1);
    if (!find_patches(wanted, packed->size, patches, scratch) ||
        !dn_plane_zeros(sum, dn_grow(rect, packed->size - 1)) ||
        !dn_plane_zeros(weight, patches->rect))
        return DN_ERROR_MEMORY;

    Batch batch = {packed, thresholds, map, dn_scratch_kernels(scratch), noisy, sum, weight,
                   0,      {0},        {0}};
    const DnRect corners = patches->rect;
    for (int y = corners.y; y < dn_bottom(corners); y++) {
        const uint8_t *const row = dn_flag_at(patches, corners.x, y);
        /* A vector's width apart, because adding to sums that half overlap the last ones stalls.
         * The phases follow the layer, so that each pixel's sum keeps its order. */
        for (int phase = 0; phase < DN_ATOM_ROW; phase++) {
            if (!dn_on_thin_lattice(phase, y, packed->thinning))
                continue;
            for (int x = dn_round_up(corners.x - phase, DN_ATOM_ROW) + phase; x < dn_right(corners);
                 x += DN_ATOM_ROW) {
                if (!row[x - corners.x])
                    continue;
                batch.x[batch.count] = x;
                batch.y[batch.count++] = y;
                if (batch.count == DN_PATCH_BATCH)
                    flush(&batch);
            }
        }
        if (y % 32 == 0 && dn_should_stop(scratch))
            return DN_CANCELLED;
    }
    flush(&batch);

    if (!dn_box_sum(weight, 1 - packed->size, packed->size, rect, total, spare))
        return DN_ERROR_MEMORY;
    for (int y = rect.y; y < dn_bottom(rect); y++) {
        const uint8_t *const row = dn_flag_at(wanted, rect.x, y);
        const float *const sums = dn_at(sum, rect.x, y), *const totals = dn_at(total, rect.x, y);
        float *const out = dn_at(result, rect.x, y);
        for (int x = 0; x < rect.width; x++)
            if (row[x])
                out[x] = sums[x] / totals[x];
    }
    return DN_OK;
}
