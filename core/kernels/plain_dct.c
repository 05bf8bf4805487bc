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

static void aggregate(const DnDctPass *pass, const Patch coefficients, double weight,
                      const DnPlane *sums, const DnPlane *weights, int x, int y)
{
    const bool soft = pass->soft.constant != 0;
    Patch half, pixels;
    transform_rows(pass->basis.by_sample, coefficients, half);
    transform_rows(pass->basis.by_sample, half, pixels);
    for (int k = 0; k < DN_DCT_AREA; k++) {
        const double tapered = weight * pass->window[k % DN_DCT] * pass->window[k / DN_DCT];
        *dn_at(sums, x + k % DN_DCT, y + k / DN_DCT) += (float)(tapered * pixels[k]);
        if (!soft)
            *dn_at(weights, x + k % DN_DCT, y + k / DN_DCT) += (float)tapered;
    }
    if (soft)
        *dn_soft_weight(weights, x, y) = (float)weight;
}

/* `variances` are the factors on the pass's noise at this patch. */
static void choose_tilt(const DnPatchLuma *how, Patch witness[DN_CHANNELS], bool is_pilot,
                        const double variances[DN_CHANNELS], double tilt[2])
{
    double n[DN_CHANNELS][DN_CHANNELS], d[DN_CHANNELS] = {0}, mean = 0;
    for (int c = 0; c < DN_CHANNELS; c++) {
        n[c][c] = variances[c] * how->low_variance[c];
        mean += n[c][c] / DN_CHANNELS;
    }
    for (int c = 0; c < DN_CHANNELS; c++) {
        const int next = (c + 1) % DN_CHANNELS;
        n[c][next] = n[next][c] = how->correlation[c] * sqrt(n[c][c] * n[next][next]);
    }
    for (int c = 0; c < DN_CHANNELS; c++) {
        /* A pilot has lost its noise, which is what keeps a plain patch at the usual luma. */
        d[c] = (is_pilot ? 1 : 0.01) * n[c][0];
        for (int j = 1; j < DN_DCT_AREA; j++)
            if (j % DN_DCT < DN_LOW_FREQUENCIES && j / DN_DCT < DN_LOW_FREQUENCIES)
                d[c] += witness[0][j] * witness[c][j];
    }
    n[1][1] += DN_CHROMA_FLOOR * mean;
    n[2][2] += DN_CHROMA_FLOOR * mean;

    /* By Cramer's rule. */
    double w[DN_CHANNELS] = {0}, determinant = 0, merit = 0;
    for (int k = 0; k < DN_CHANNELS * DN_CHANNELS; k++) {
        const int i = k / 3, j = k % 3;
        const double cofactor = n[(i + 1) % 3][(j + 1) % 3] * n[(i + 2) % 3][(j + 2) % 3] -
                                n[(i + 1) % 3][(j + 2) % 3] * n[(i + 2) % 3][(j + 1) % 3];
        w[i] += cofactor * d[j];
        merit += d[i] * cofactor * d[j];
        determinant += i ? 0 : n[0][j] * cofactor;
    }
    const double benefit = merit / determinant / (d[0] * d[0] / n[0][0]);
    const double share = how->share *
                         dn_ramp(benefit, DN_LEAST_BENEFIT, DN_LEAST_BENEFIT + DN_BENEFIT_RAMP) *
                         dn_ramp(benefit * d[0] / n[0][0], DN_LEAST_DETAIL, 2 * DN_LEAST_DETAIL);
    for (int i = 0; i < 2; i++)
        tilt[i] = share > 0 ? share * w[i + 1] /
                                  fmax(w[0], fmax(fabs(w[1]), fabs(w[2])) / DN_LARGEST_TILT)
                            : 0;
}

/* Replaces the luma. Its witness is scaled, so that the luma's own thresholds suit it. */
static void tilt_luma(const DnPatchLuma *how, const double tilt[2],
                      const double variances[DN_CHANNELS], Patch own[DN_CHANNELS],
                      Patch witness[DN_CHANNELS])
{
    for (int j = 1; j < DN_DCT_AREA; j++) {
        const double u = tilt[0] * sqrt(variances[1] / variances[0]) * how->chroma_over_luma[0][j];
        const double v = tilt[1] * sqrt(variances[2] / variances[0]) * how->chroma_over_luma[1][j];
        const double apart = 1 + u * u + v * v;
        const double shared =
            2 * (how->correlation[0] * u + how->correlation[1] * u * v + how->correlation[2] * v);
        own[0][j] += tilt[0] * own[1][j] + tilt[1] * own[2][j];
        witness[0][j] += tilt[0] * witness[1][j] + tilt[1] * witness[2][j];
        witness[0][j] /= sqrt(apart + fmax(shared, -DN_MOST_CANCELLED * apart));
    }
}

/* Returns the patch's weight. The luma, which is shrunk first, sets `luma_gains`. */
static double shrink(const DnDctPass *pass, int c, double variance, const Patch witness,
                     Patch own[DN_CHANNELS], Patch luma_gains)
{
    const double slope =
        c && pass->soft.constant != 0 ? slope_of(pass, c, own[c], own[0], variance) : 0;
    Patch evidence = {0};
    for (int j = 1; j < DN_DCT_AREA; j++)
        evidence[j] = pow(witness[j] - slope * own[0][j], 2) * pass->precision[c][j] / variance;
    double survivors = 1;
    for (int j = 0; j < DN_DCT_AREA; j++) {
        const double gain = gain_of(&pass->soft, c, evidence, j, luma_gains[j]);
        survivors += gain * gain;
        own[c][j] = j ? slope * own[0][j] + gain * (own[c][j] - slope * own[0][j]) : own[c][j];
        luma_gains[j] = c ? luma_gains[j] : gain;
    }
    return 1 / survivors;
}

static void denoise_patch(const DnDctPass *pass, const DnDctPlanes *planes, int x, int y)
{
    Patch own[DN_CHANNELS] = {{0}}, witness[DN_CHANNELS] = {{0}}, luma_gains = {0};
    double variances[DN_CHANNELS] = {0}, weights[DN_CHANNELS] = {0}, tilt[2] = {0};
    for (int c = 0; c < pass->channels; c++) {
        const DnPlane *const noisy = &planes->noisy[c];
        const DnPlane *const pilot = planes->pilot ? &planes->pilot[c] : noisy;
        analyse(&pass->basis, dn_at(noisy, x, y), noisy->stride, own[c]);
        analyse(&pass->basis, dn_at(pilot, x, y), pilot->stride, witness[c]);
        const double brightness = own[0][0] / DN_DCT * pass->brightness_scale;
        variances[c] = dn_place_gain(pass, planes->map, x, y) *
                       dn_curve_at(&pass->curves[c], (float)brightness);
    }
    if (pass->patch_luma.share > 0) {
        choose_tilt(&pass->patch_luma, witness, planes->pilot != NULL, variances, tilt);
        tilt_luma(&pass->patch_luma, tilt, variances, own, witness);
    }
    for (int c = 0; c < pass->channels; c++)
        weights[c] = shrink(pass, c, variances[c], witness[c], own, luma_gains);
    for (int j = 1; j < DN_DCT_AREA; j++)
        own[0][j] -= tilt[0] * own[1][j] + tilt[1] * own[2][j];
    /* The tilted luma is put together again from the planes, so they need one weight. */
    const double joined = fmin(2 * (fabs(tilt[0]) + fabs(tilt[1])), 1);
    for (int c = 0; c < pass->channels; c++)
        aggregate(pass, own[c], weights[c] + joined * (weights[0] - weights[c]), &planes->sum[c],
                  &planes->weight[c], x, y);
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
