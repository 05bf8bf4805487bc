#include "core/stages/dct.h"

#include "core/base/clones.h"

enum {
    COLUMNS_BETWEEN_POLLS = 64,
    /* The pixels between the places of dn_soft_weight. */
    ACROSS = DN_SOFT_SPACING / 2,
    DOWN = DN_SOFT_STEP / 2,
};

static void divide_row(float *restrict row, const float *restrict weights, int width)
{
    for (int x = 0; x < width; x++)
        row[x] /= weights[x];
}

static DnStatus threshold_hard(const DnDctPass *pass, DnDctPlanes planes, DnRect rect,
                               DnScratch scratch)
{
    const DnRect reach = dn_grow(rect, DN_DCT_REACH);
    DnPlane *const weights = dn_take_planes(&scratch, DN_CHANNELS);
    planes.weight = weights;
    for (int c = 0; c < pass->channels; c++)
        if (!dn_plane_zeros(&weights[c], reach))
            return DN_ERROR_MEMORY;
    for (int x = reach.x; x < dn_right(rect); x++) {
        dn_scratch_kernels(scratch)->dct_column(pass, &planes, x, reach.y,
                                                dn_bottom(rect) - reach.y);
        if (x % COLUMNS_BETWEEN_POLLS == 0 && dn_should_stop(scratch))
            return DN_CANCELLED;
    }
    for (int c = 0; c < pass->channels; c++)
        for (int y = rect.y; y < dn_bottom(rect); y++)
            divide_row(dn_at(&planes.sum[c], rect.x, y), dn_at(&weights[c], rect.x, y), rect.width);
    return DN_OK;
}

/* The patches that touch `rect`, on the lattice through (x, y). */
static DnRect lattice(DnRect rect, int x, int y)
{
    const int left = dn_round_up(rect.x - DN_DCT_REACH - x, DN_SOFT_SPACING) + x;
    const int top = dn_round_up(rect.y - DN_DCT_REACH - y, DN_SOFT_STEP) + y;
    return (DnRect){left, top, (dn_right(rect) - 1 - left) / DN_SOFT_SPACING + 1,
                    (dn_bottom(rect) - 1 - top) / DN_SOFT_STEP + 1};
}

/* The weights of the patches over each pixel of row `y`, times the window. `totals` starts at the
 * pixel of the weights' first column, and `columns` is spare. */
static void total_weights(const float *restrict window, const DnPlane *weights, int y,
                          float *restrict columns, float *restrict totals)
{
    const int lowest = dn_floor_div(y, DOWN);
    const ptrdiff_t width = weights->rect.width, stride = weights->stride;
    const float *restrict const own = dn_at(weights, weights->rect.x, lowest);
    const float *const taps = window + (y - lowest * DOWN);
    for (ptrdiff_t x = 0; x < width; x++) {
        float sum = 0;
        for (ptrdiff_t k = 0; k < DN_DCT / DOWN; k++)
            sum += taps[k * DOWN] * own[x - k * stride];
        columns[x] = sum;
    }
    for (ptrdiff_t x = DN_DCT / ACROSS - 1; x < width; x++)
#pragma omp simd
        for (int i = 0; i < ACROSS; i++)
            totals[x * ACROSS + i] =
                (window[i] * columns[x] + window[ACROSS + i] * columns[x - 1]) +
                (window[2 * ACROSS + i] * columns[x - 2] + window[3 * ACROSS + i] * columns[x - 3]);
}

_Static_assert(DN_DCT == 4 * ACROSS, "total_weights adds four columns");

DN_CLONED static DnStatus shrink_softly(const DnDctPass *pass, DnDctPlanes planes, DnRect rect,
                                        DnScratch scratch)
{
    const DnRect reach = dn_grow(rect, DN_DCT_REACH);
    const DnRect across = dn_cells_under(reach, ACROSS), down = dn_cells_under(reach, DOWN);
    DnPlane *const weights = dn_take_small_planes(&scratch, DN_CHANNELS);
    planes.weight = weights;
    float *const rows = dn_take_rows(&scratch, (size_t)across.width * (1 + ACROSS));
    for (int c = 0; c < pass->channels; c++)
        if (!rows ||
            !dn_plane_zeros(&weights[c], (DnRect){across.x, down.y, across.width, down.height}))
            return DN_ERROR_MEMORY;
    dn_scratch_kernels(scratch)->soft_dct(pass, &planes, lattice(rect, 0, 0));
    if (pass->staggered)
        dn_scratch_kernels(scratch)->soft_dct(pass, &planes, lattice(rect, ACROSS, DOWN));
    for (int c = 0; c < pass->channels; c++)
        for (int y = rect.y; y < dn_bottom(rect); y++) {
            float *const totals = rows + across.width;
            total_weights(pass->window, &weights[c], y, rows, totals);
            divide_row(dn_at(&planes.sum[c], rect.x, y), totals + (rect.x - across.x * ACROSS),
                       rect.width);
        }
    return dn_should_stop(scratch) ? DN_CANCELLED : DN_OK;
}

DnStatus dn_dct_denoise(const DnDctPass *pass, const DnNoiseMap *map, const DnPlane *noisy,
                        const DnPlane *pilot, DnRect rect, DnPlane *result, DnScratch scratch)
{
    for (int c = 0; c < pass->channels; c++)
        if (!dn_plane_zeros(&result[c], dn_grow(rect, DN_DCT_REACH)))
            return DN_ERROR_MEMORY;
    const DnDctPlanes planes = {noisy, pilot, result, NULL, map};
    return (pass->soft.constant == 0 ? threshold_hard : shrink_softly)(pass, planes, rect, scratch);
}
