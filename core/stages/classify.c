#include "core/stages/classify.h"

#include "core/base/clones.h"

enum {
    TV_RADIUS = 2,
};

/* Sobel's filter is unnormalised, as in the paper: it gives 8 times the slope per pixel. */
static const float sobel_gain = 8;

static inline float sobel(const float *at, ptrdiff_t along, ptrdiff_t across)
{
    return (at[along - across] - at[-along - across]) + 2 * (at[along] - at[-along]) +
           (at[along + across] - at[-along + across]);
}

static void square_gradients(const DnPlane *smooth, const DnPlane *squares)
{
    const DnRect rect = squares->rect;
    const ptrdiff_t stride = smooth->stride;
    for (int y = rect.y; y < dn_bottom(rect); y++) {
        const float *restrict const in = dn_at(smooth, rect.x, y);
        float *restrict const out = dn_at(squares, rect.x, y);
        for (int x = 0; x < rect.width; x++) {
            const float dx = sobel(in + x, 1, stride), dy = sobel(in + x, stride, 1);
            out[x] = dx * dx + dy * dy;
        }
    }
}

static inline float larger_neighbour(const float *at, ptrdiff_t step)
{
    return at[step] > at[-step] ? at[step] : at[-step];
}

/* Non-maximum suppression along a row, with the gradient's direction rounded to a multiple of 45
 * degrees. */
static void mark_ridges(const DnPlane *smooth, const DnPlane *squares, float threshold, DnRect row,
                        uint8_t *restrict weak, uint8_t *restrict strong)
{
    const float tan_22_5 = 0.41421356F, upper = threshold * threshold, lower = upper / 4;
    const float *const in = dn_at(smooth, row.x, row.y);
    const float *const square = dn_at(squares, row.x, row.y);
    const ptrdiff_t below = smooth->stride, down = squares->stride;
#pragma omp simd
    for (int x = 0; x < row.width; x++) {
        const float dx = sobel(in + x, 1, below), dy = sobel(in + x, below, 1);
        const float level = larger_neighbour(square + x, 1);
        const float upright = larger_neighbour(square + x, down);
        const float falling = larger_neighbour(square + x, down + 1);
        const float rising = larger_neighbour(square + x, down - 1);
        const float slanted = dx * dy > 0 ? falling : rising;
        const float steep = fabsf(dx) <= tan_22_5 * fabsf(dy) ? upright : slanted;
        const float rival = fabsf(dy) <= tan_22_5 * fabsf(dx) ? level : steep;
        const float ridge = square[x] >= rival ? square[x] : 0;
        weak[x] = ridge > lower;
        strong[x] = ridge > upper;
    }
}

/* Returns whether any edge is new. */
static bool spread_row(const DnFlags *weak, const DnFlags *edges, DnRect row, const DnFlags *spread)
{
    const uint8_t *restrict const is_weak = dn_flag_at(weak, row.x, row.y);
    const uint8_t *restrict const own = dn_flag_at(edges, row.x, row.y);
    const uint8_t *const above = own - edges->stride, *const below = own + edges->stride;
    uint8_t *restrict const out = dn_flag_at(spread, row.x, row.y);
    uint8_t changed = 0;
    for (int x = 0; x < row.width; x++) {
        out[x] = is_weak[x] & (above[x - 1] | above[x] | above[x + 1] | own[x - 1] | own[x] |
                               own[x + 1] | below[x - 1] | below[x] | below[x + 1]);
        changed |= out[x] ^ own[x];
    }
    return changed;
}

/* Each round lets the edges spread by one pixel along the weak ridges. */
static bool hysteresis(const DnFlags *weak, DnFlags *edges, DnScratch scratch)
{
    DnFlags *const spread = dn_take_flags(&scratch);
    if (!dn_flags_zeros(spread, weak->rect))
        return false;
    bool changed = true;
    for (int round = 1; changed && round <= DN_HYSTERESIS_REACH; round++) {
        const DnRect rect = dn_grow(weak->rect, -round);
        changed = false;
        for (int y = rect.y; y < dn_bottom(rect); y++)
            changed |= spread_row(weak, edges, (DnRect){rect.x, y, rect.width, 1}, spread);
        const DnFlags before = *edges;
        *edges = *spread;
        *spread = before;
    }
    return true;
}

DN_CLONED static bool canny(const DnPlane *luma, float threshold, DnRect rect, DnFlags *edges,
                            DnScratch scratch)
{
    /* A Gaussian of standard deviation 1. */
    static const float gaussian[DN_BLUR_RADIUS + 1] = {0.39905F, 0.24204F, 0.05400F, 0.004435F};
    const DnRect ridges = dn_grow(rect, DN_HYSTERESIS_REACH);
    DnPlane *const smooth = dn_take_planes(&scratch, 1), *const squares =
                                                             dn_take_planes(&scratch, 1);
    DnFlags *const weak = dn_take_flags(&scratch);
    if (!dn_blur(luma, gaussian, dn_grow(ridges, 2), smooth, squares) ||
        !dn_plane_shape(squares, dn_grow(ridges, 1)) || !dn_flags_zeros(weak, ridges) ||
        !dn_flags_zeros(edges, ridges))
        return false;
    square_gradients(smooth, squares);
    for (int y = ridges.y; y < dn_bottom(ridges); y++)
        mark_ridges(smooth, squares, threshold, (DnRect){ridges.x, y, ridges.width, 1},
                    dn_flag_at(weak, ridges.x, y), dn_flag_at(edges, ridges.x, y));
    return hysteresis(weak, edges, scratch);
}

/* The mean length of the gradient in a small window, on Sobel's scale so that both classifiers
 * share one threshold. */
static bool total_variation(const DnPlane *luma, float threshold, DnRect rect, DnFlags *edges,
                            DnScratch scratch)
{
    const int side = 2 * TV_RADIUS + 1;
    const DnRect wide = dn_grow(rect, TV_RADIUS);
    DnPlane *const slopes = dn_take_planes(&scratch, 1), *const sums = dn_take_planes(&scratch, 1);
    DnPlane *const spare = dn_take_planes(&scratch, 1);
    if (!dn_plane_shape(slopes, wide) || !dn_flags_zeros(edges, rect))
        return false;
    for (int y = wide.y; y < dn_bottom(wide); y++) {
        const float *const in = dn_at(luma, wide.x, y);
        float *const out = dn_at(slopes, wide.x, y);
        for (int x = 0; x < wide.width; x++) {
            const float dx = in[x + 1] - in[x], dy = in[x + luma->stride] - in[x];
            out[x] = sqrtf(dx * dx + dy * dy);
        }
    }
    if (!dn_box_sum(slopes, -TV_RADIUS, side, rect, sums, spare))
        return false;
    const float least = threshold / sobel_gain * (float)(side * side);
    for (int y = rect.y; y < dn_bottom(rect); y++)
        for (int x = rect.x; x < dn_right(rect); x++)
            *dn_flag_at(edges, x, y) = *dn_at(sums, x, y) > least;
    return true;
}

bool dn_classify(DnClassifier classifier, const DnPlane *luma, float threshold, DnRect rect,
                 DnFlags *edges, DnScratch scratch)
{
    return (classifier == DN_CLASSIFIER_TV ? total_variation : canny)(luma, threshold, rect, edges,
                                                                      scratch);
}
