#include "core/base/filter.h"

#include "core/base/clones.h"

const float dn_wide_gaussian[DN_BLUR_RADIUS + 1] = {0.2560F, 0.2106F, 0.1172F, 0.0442F};

static void blur_row(const float *restrict in, ptrdiff_t step, const float *restrict taps,
                     int width, float *restrict out)
{
    for (int x = 0; x < width; x++) {
        float sum = taps[0] * in[x];
        for (int i = 1; i <= DN_BLUR_RADIUS; i++)
            sum += taps[i] * (in[x - i * step] + in[x + i * step]);
        out[x] = sum;
    }
}

DN_CLONED bool dn_blur(const DnPlane *in, const float taps[DN_BLUR_RADIUS + 1], DnRect rect,
                       DnPlane *out, DnPlane *spare)
{
    const DnRect tall = {rect.x, rect.y - DN_BLUR_RADIUS, rect.width,
                         rect.height + 2 * DN_BLUR_RADIUS};
    if (!dn_plane_shape(spare, tall) || !dn_plane_shape(out, rect))
        return false;
    for (int y = tall.y; y < dn_bottom(tall); y++)
        blur_row(dn_at(in, rect.x, y), 1, taps, rect.width, dn_at(spare, rect.x, y));
    for (int y = rect.y; y < dn_bottom(rect); y++)
        blur_row(dn_at(spare, rect.x, y), spare->stride, taps, rect.width, dn_at(out, rect.x, y));
    return true;
}

/* A running sum would be quicker, but its rounding would depend on where the row starts. */
static void sum_row(const float *restrict in, ptrdiff_t step, int side, int width,
                    float *restrict out)
{
    for (int x = 0; x < width; x += DN_ROW_SLACK) {
        float sum[DN_ROW_SLACK] = {0};
        for (int i = 0; i < side; i++)
#pragma omp simd
            for (int k = 0; k < DN_ROW_SLACK; k++)
                sum[k] += in[x + i * step + k];
        for (int k = 0; k < DN_ROW_SLACK; k++)
            out[x + k] = sum[k];
    }
}

DN_CLONED bool dn_box_sum(const DnPlane *in, int offset, int side, DnRect rect, DnPlane *out,
                          DnPlane *spare)
{
    const DnRect tall = {rect.x, rect.y + offset, rect.width, rect.height + side - 1};
    if (!dn_plane_shape(spare, tall) || !dn_plane_shape(out, rect))
        return false;
    for (int y = tall.y; y < dn_bottom(tall); y++)
        sum_row(dn_at(in, rect.x + offset, y), 1, side, rect.width, dn_at(spare, rect.x, y));
    for (int y = rect.y; y < dn_bottom(rect); y++)
        sum_row(dn_at(spare, rect.x, y + offset), spare->stride, side, rect.width,
                dn_at(out, rect.x, y));
    return true;
}

static void any_in_row(const uint8_t *restrict in, ptrdiff_t step, int side, int width,
                       uint8_t *restrict out)
{
    for (int i = 0; i < side; i++)
        for (int x = 0; x < width; x++)
            out[x] |= in[x + i * step];
}

DN_CLONED bool dn_dilate(const DnFlags *in, int offset, int side, DnRect rect, DnFlags *out,
                         DnFlags *spare)
{
    const DnRect tall = {rect.x, rect.y + offset, rect.width, rect.height + side - 1};
    if (!dn_flags_zeros(spare, tall) || !dn_flags_zeros(out, rect))
        return false;
    for (int y = tall.y; y < dn_bottom(tall); y++)
        any_in_row(dn_flag_at(in, rect.x + offset, y), 1, side, rect.width,
                   dn_flag_at(spare, rect.x, y));
    for (int y = rect.y; y < dn_bottom(rect); y++)
        any_in_row(dn_flag_at(spare, rect.x, y + offset), spare->stride, side, rect.width,
                   dn_flag_at(out, rect.x, y));
    return true;
}
