/* The twins of vector_dct.c and vector_soft_dct.c: one patch at a time, straight from the formulas,
 * in double precision.
 */
#include <stdlib.h>

#include "core/kernels/kernels.h"

typedef double Patch[DN_DCT_AREA];

/* Multiplies each row by `matrix`, and transposes. Twice makes a DCT, or its inverse. */
static void transform_rows(const float matrix[DN_DCT][DN_DCT], const Patch in, Patch out)
{
    for (int row = 0; row < DN_DCT; row++)
        for (int to = 0; to < DN_DCT; to++) {
            out[to * DN_DCT + row] = 0;
            for (int from = 0; from < DN_DCT; from++)
                out[to * DN_DCT + row] += matrix[to][from] * in[row * DN_DCT + from];
        }
}

static void analyse(const DnDctBasis *basis, const float *patch, ptrdiff_t stride, Patch out)
{
    Patch pixels, half;
    for (int k = 0; k < DN_DCT_AREA; k++)
        pixels[k] = patch[k / DN_DCT * stride + k % DN_DCT];
    transform_rows(basis->by_frequency, pixels, half);
    transform_rows(basis->by_frequency, half, out);
}

void dn_dct_patch_plain(const DnDctBasis *basis, const float *patch, ptrdiff_t stride, float *out)
{
    Patch coefficients;
    analyse(basis, patch, stride, coefficients);
    for (int j = 0; j < DN_DCT_AREA; j++)
        out[j] = (float)coefficients[j];
}

static double slope_of(const DnDctPass *pass, int c, const Patch chroma, const Patch luma,
                       double variance)
{
    double cross = 0, square = 0;
    for (int j = 1; j < DN_DCT_AREA; j++) {
        cross += pass->precision[c][j] / variance * luma[j] * chroma[j];
        square += pass->precision[c][j] / variance * luma[j] * luma[j];
    }
    if (cross == 0)
        return 0;
    return cross / square * fmax(0, 1 - pass->soft.least_fit * square / (cross * cross));
}

static double gain_of(const DnSoftShrinkage *soft, int c, const Patch evidence, int j,
                      double luma_gain)
{
    if (soft->constant == 0)
        return evidence[j] > 1;
    double around = 0;
    for (int i = 0; i < 9; i++) {
        const int u = abs(j % DN_DCT + i % 3 - 1), v = abs(j / DN_DCT + i / 3 - 1);
        around += u < DN_DCT && v < DN_DCT ? evidence[v * DN_DCT + u] / 9 : 0;
    }
    const double t = (evidence[j] + soft->neighbours[c > 0] * (around - evidence[j])) *
                     (c ? 1 + soft->guidance * luma_gain : 1);
    return t * t / (t * t + soft->linear * t + soft->constant);
}

static void aggregate(const DnDctPass *pass, const Patch coefficients, double weight, float *sums,
                      float *weights, ptrdiff_t stride)
{
    Patch half, pixels;
    transform_rows(pass->basis.by_sample, coefficients, half);
    transform_rows(pass->basis.by_sample, half, pixels);
    for (int k = 0; k < DN_DCT_AREA; k++) {
        const ptrdiff_t at = k / DN_DCT * stride + k % DN_DCT;
        const double tapered = weight * pass->window[k % DN_DCT] * pass->window[k / DN_DCT];
        sums[at] += (float)(tapered * pixels[k]);
        weights[at] += (float)tapered;
    }
}

static void denoise_patch(const DnDctPass *pass, const DnDctPlanes *planes, int x, int y)
{
    Patch luma = {0}, luma_gains = {0};
    double brightness = 0;
    for (int c = 0; c < pass->channels; c++) {
        const DnPlane *const noisy = &planes->noisy[c];
        const DnPlane *const pilot = planes->pilot ? &planes->pilot[c] : noisy;
        Patch own, witness, evidence;
        analyse(&pass->basis, dn_at(noisy, x, y), noisy->stride, own);
        analyse(&pass->basis, dn_at(pilot, x, y), pilot->stride, witness);
        brightness = c ? brightness : own[0] / DN_DCT * pass->brightness_scale;
        const double variance = dn_place_gain(pass, planes->map, x, y) *
                                dn_curve_at(&pass->curves[c], (float)brightness);
        const double slope =
            c && pass->soft.constant != 0 ? slope_of(pass, c, own, luma, variance) : 0;
        for (int j = 0; j < DN_DCT_AREA; j++)
            evidence[j] =
                j ? pow(witness[j] - slope * luma[j], 2) * pass->precision[c][j] / variance : 0;
        double survivors = 1;
        for (int j = 0; j < DN_DCT_AREA; j++) {
            const double gain = gain_of(&pass->soft, c, evidence, j, luma_gains[j]);
            survivors += gain * gain;
            own[j] = j ? slope * luma[j] + gain * (own[j] - slope * luma[j]) : own[j];
            luma[j] = c ? luma[j] : own[j];
            luma_gains[j] = c ? luma_gains[j] : gain;
        }
        aggregate(pass, own, 1 / survivors, dn_at(&planes->sum[c], x, y),
                  dn_at(&planes->weight[c], x, y), planes->sum[c].stride);
    }
}

void dn_dct_column_plain(const DnDctPass *pass, const DnDctPlanes *planes, int x, int y, int count)
{
    for (int i = 0; i < count; i++)
        denoise_patch(pass, planes, x, y + i);
}

void dn_soft_dct_plain(const DnDctPass *pass, const DnDctPlanes *planes, DnRect patches)
{
    for (int column = 0; column < patches.width; column++)
        for (int row = 0; row < patches.height; row++)
            denoise_patch(pass, planes, patches.x + column * DN_SOFT_SPACING,
                          patches.y + row * DN_SOFT_STEP);
}
