/* With r the removed noise in one of R, G and B less its local mean, s a share of its local root
 * mean square, a soft sign t(x) = x / sqrt(1 + x^2), and G a wide blur, one step of Newton's method
 * from that mean puts the median at
 *
 *     G(s t(r / s)) / G(t'(r / s))
 *
 * The cast is the opposite of that. Symmetric noise has none, and neither has a smooth change. */
#include "core/stages/cast.h"

#include "core/base/clones.h"
#include "core/base/filter.h"

enum {
    /* In cells: s is from 3 by 3, and G is a box of 9 and then one of 3. */
    NEAR = 1,
    WIDE = 4,
    CELLS_REACH = NEAR + WIDE + NEAR,
};

_Static_assert(DN_COARSE *(CELLS_REACH + 2) <= DN_CAST_REACH, "the declared reach is too small");

/* Less comes closer to the median, and is noisier. Chosen on train/sidd. */
static const float softness = 0.25F;
/* Normal noise has a mean t' of 0.19. Where there is far less, what was removed is not noise, and
 * the step would overshoot. */
static const float least_slope = 0.15F;

static void extract_channel(const DnPlane *removed, DnEncoding encoding, int channel,
                            const DnPlane *out)
{
    float mean[3], u[3], v[3];
    dn_opponent_to_rgb(1, 0, 0, mean);
    dn_opponent_to_rgb(-encoding.tint[0], 1, 0, u);
    dn_opponent_to_rgb(-encoding.tint[1], 0, 1, v);
    const float weights[DN_CHANNELS] = {mean[channel], u[channel], v[channel]};
    const DnRect rect = out->rect;
    for (int y = rect.y; y < dn_bottom(rect); y++) {
        const float *const luma = dn_at(&removed[0], rect.x, y),
                           *const first = dn_at(&removed[1], rect.x, y),
                           *const second = dn_at(&removed[2], rect.x, y);
        float *restrict const row = dn_at(out, rect.x, y);
        for (int x = 0; x < rect.width; x++)
            row[x] = weights[0] * luma[x] + weights[1] * first[x] + weights[2] * second[x];
    }
}

/* Sums s t and t' over each cell. `means` and `squares` are sums over the cells around it. */
static void sum_signs(const DnPlane *removed, const DnPlane *means, const DnPlane *squares,
                      const DnPlane *signed_sums, const DnPlane *slopes)
{
    const float around = (2 * NEAR + 1) * (2 * NEAR + 1);
    const DnRect cells = signed_sums->rect;
    for (int y = cells.y; y < dn_bottom(cells); y++)
        for (int x = cells.x; x < dn_right(cells); x++) {
            const float mean = *dn_at(means, x, y) / around;
            const float variance =
                *dn_at(squares, x, y) / (around * DN_COARSE * DN_COARSE) - mean * mean;
            const float precision =
                1 / (softness * softness * (variance > 0 ? variance : 0) + 1e-20F);
            float signs[DN_COARSE] = {0}, slope[DN_COARSE] = {0};
            for (int row = 0; row < DN_COARSE; row++) {
                const float *const in = dn_at(removed, x * DN_COARSE, y * DN_COARSE + row);
#pragma omp simd
                for (int i = 0; i < DN_COARSE; i++) {
                    const float r = in[i] - mean, gain = 1 / sqrtf(1 + r * r * precision);
                    signs[i] += r * gain;
                    slope[i] += gain * gain * gain;
                }
            }
            *dn_at(signed_sums, x, y) = (signs[0] + signs[1]) + (signs[2] + signs[3]);
            *dn_at(slopes, x, y) = (slope[0] + slope[1]) + (slope[2] + slope[3]);
        }
}

/* G, but for its norm. In place. */
static bool blur(DnPlane *plane, DnRect cells, DnScratch scratch)
{
    DnPlane *const boxed = dn_take_small_planes(&scratch, 1);
    DnPlane *const spare = dn_take_small_planes(&scratch, 1);
    return dn_box_sum(plane, -WIDE, 2 * WIDE + 1, dn_grow(cells, NEAR), boxed, spare) &&
           dn_box_sum(boxed, -NEAR, 2 * NEAR + 1, cells, plane, spare);
}

static bool local_moments(const DnPlane *removed, DnRect cells, DnPlane *means, DnPlane *squares,
                          DnScratch scratch)
{
    DnPlane *const own = dn_take_small_planes(&scratch, 1);
    DnPlane *const spare = dn_take_small_planes(&scratch, 1);
    return dn_coarse_reduce(removed, dn_grow(cells, NEAR), own) &&
           dn_box_sum(own, -NEAR, 2 * NEAR + 1, cells, means, spare) &&
           dn_coarse_energy(removed, dn_grow(cells, NEAR), own) &&
           dn_box_sum(own, -NEAR, 2 * NEAR + 1, cells, squares, spare);
}

static bool find_cast(const DnPlane *removed, DnRect cells, DnPlane *cast, DnScratch scratch)
{
    const DnRect summed = dn_grow(cells, NEAR + WIDE);
    DnPlane *const means = dn_take_small_planes(&scratch, 1);
    DnPlane *const squares = dn_take_small_planes(&scratch, 1);
    DnPlane *const slopes = dn_take_small_planes(&scratch, 1);
    if (!local_moments(removed, summed, means, squares, scratch) || !dn_plane_shape(cast, summed) ||
        !dn_plane_shape(slopes, summed))
        return false;
    sum_signs(removed, means, squares, cast, slopes);
    if (!blur(cast, cells, scratch) || !blur(slopes, cells, scratch))
        return false;
    const float least = least_slope * powf(DN_COARSE * (2 * WIDE + 1) * (2 * NEAR + 1), 2);
    for (int y = cells.y; y < dn_bottom(cells); y++)
        for (int x = cells.x; x < dn_right(cells); x++)
            *dn_at(cast, x, y) /= -fmaxf(*dn_at(slopes, x, y), least);
    return true;
}

static void to_opponent(DnEncoding encoding, const DnPlane *cast)
{
    const DnRect cells = cast->rect;
    for (int y = cells.y; y < dn_bottom(cells); y++)
        for (int x = cells.x; x < dn_right(cells); x++) {
            float opponent[DN_CHANNELS];
            dn_rgb_to_opponent(*dn_at(&cast[0], x, y), *dn_at(&cast[1], x, y),
                               *dn_at(&cast[2], x, y), opponent);
            opponent[0] += encoding.tint[0] * opponent[1] + encoding.tint[1] * opponent[2];
            for (int c = 0; c < DN_CHANNELS; c++)
                *dn_at(&cast[c], x, y) = opponent[c];
        }
}

DN_CLONED bool dn_cast_find(const DnPlane *removed, int colours, DnEncoding encoding, DnRect rect,
                            DnPlane *cast, DnScratch scratch)
{
    const DnRect cells = dn_cells_between(rect, DN_COARSE);
    if (colours == 1)
        return find_cast(removed, cells, cast, scratch);
    DnPlane *const channel = dn_take_planes(&scratch, 1);
    if (!dn_plane_shape(channel, dn_grow(rect, DN_CAST_REACH)))
        return false;
    for (int c = 0; c < DN_CHANNELS; c++) {
        extract_channel(removed, encoding, c, channel);
        if (!find_cast(channel, cells, &cast[c], scratch))
            return false;
    }
    to_opponent(encoding, cast);
    return true;
}
