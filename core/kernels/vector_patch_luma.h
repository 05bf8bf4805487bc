/* DnPatchLuma for vector_soft_dct.c, with a patch in each lane. A lane whose tilt is 0 comes out
 * the same whether or not these run for its neighbours. */
#ifndef DN_VECTOR_PATCH_LUMA_H
#define DN_VECTOR_PATCH_LUMA_H

#include "core/kernels/kernels.h"
#include "core/kernels/simd.h"

/* For each horizontal frequency: the vertical ones, or a ring of the last DN_DCT rows. */
typedef struct {
    Vec at[DN_DCT][DN_DCT];
} Block;

typedef struct {
    Vec u, v;             /* a and b. */
    Vec u_noise, v_noise; /* Those, times the chroma's noise over the luma's at this place. */
} Tilt;

INLINE Vec absolute(Vec value)
{
    return vec_max(value, -value);
}

INLINE Vec within_0_and_1(Vec value)
{
    return vec_max(-vec_max(-value, vec_all(-1)), vec_all(0));
}

/* It works in units of each channel's noise. The blocks have 0 in the mean's place. */
APART Tilt choose_tilt(const DnPatchLuma *how, const Block witness[DN_CHANNELS], bool is_pilot,
                       const Vec variances[DN_CHANNELS])
{
    Vec d[DN_CHANNELS] = {{0}}, noise[DN_CHANNELS], unit[DN_CHANNELS];
    for (int u = 0; u < DN_LOW_FREQUENCIES; u++)
        UNROLLED (int v = 0; v < DN_LOW_FREQUENCIES; v++)
            UNROLLED (int c = 0; c < DN_CHANNELS; c++)
                d[c] = vec_fma(witness[0].at[u][v], witness[c].at[u][v], d[c]);
    const float yu = how->correlation[0], uv = how->correlation[1], vy = how->correlation[2];
    const float with_luma[DN_CHANNELS] = {1, yu, vy};
    for (int c = 0; c < DN_CHANNELS; c++) {
        noise[c] = variances[c] * how->low_variance[c];
        unit[c] = 1 / vec_sqrt(noise[c]);
        d[c] = d[c] * unit[0] * unit[c] + (is_pilot ? 1 : 0.01F) * with_luma[c];
    }
    /* What the chroma has beyond the luma, of detail and of noise. */
    const Vec least = (noise[0] + noise[1] + noise[2]) * (DN_CHROMA_FLOOR / DN_CHANNELS);
    const Vec du = d[1] / d[0] - yu, dv = d[2] / d[0] - vy;
    const Vec nu = (1 - yu * yu) + least / noise[1], nv = (1 - vy * vy) + least / noise[2];
    const float shared = uv - yu * vy;
    const Vec determinant = nu * nv - shared * shared;
    const Vec wu = (nv * du - shared * dv) / determinant,
              wv = (nu * dv - shared * du) / determinant;

    const Vec benefit = 1 + wu * du + wv * dv;
    const Vec share = how->share * within_0_and_1((benefit - DN_LEAST_BENEFIT) / DN_BENEFIT_RAMP) *
                      within_0_and_1(benefit * d[0] / DN_LEAST_DETAIL - 1);
    const Vec y = (1 - yu * wu - vy * wv) * unit[0], u = wu * unit[1], v = wv * unit[2];
    const Vec scale = share / vec_max(y, vec_max(absolute(u), absolute(v)) / DN_LARGEST_TILT);
    Tilt tilt = {.u = vec_where_greater(share, vec_all(0), scale * u),
                 .v = vec_where_greater(share, vec_all(0), scale * v)};
    tilt.u_noise = tilt.u * vec_sqrt(variances[1] / variances[0]);
    tilt.v_noise = tilt.v * vec_sqrt(variances[2] / variances[0]);
    return tilt;
}

/* luma += sign * (a u + b v) */
APART void tilt_luma(const Tilt *tilt, float sign, Block channels[DN_CHANNELS])
{
    const Vec a = sign * tilt->u, b = sign * tilt->v;
    for (int u = 0; u < DN_DCT; u++)
        UNROLLED (int v = 0; v < DN_DCT; v++)
            channels[0].at[u][v] = vec_fma(a, channels[1].at[u][v],
                                           vec_fma(b, channels[2].at[u][v], channels[0].at[u][v]));
}

/* Scales a tilted luma, so that the luma's own thresholds suit it. */
APART void scale_witness(const DnPatchLuma *how, const Tilt *tilt, const Block *luma, Block *scaled)
{
    const float yu = 2 * how->correlation[0], uv = 2 * how->correlation[1],
                vy = 2 * how->correlation[2];
    for (int u = 0; u < DN_DCT; u++)
        for (int v = 0; v < DN_DCT; v++) {
            const Vec a = tilt->u_noise * how->chroma_over_luma[0][v * DN_DCT + u];
            const Vec b = tilt->v_noise * how->chroma_over_luma[1][v * DN_DCT + u];
            const Vec apart = vec_fma(a, a, vec_fma(b, b, vec_all(1)));
            const Vec shared = vec_fma(a, vec_fma(b, vec_all(uv), vec_all(yu)), b * vy);
            scaled->at[u][v] =
                luma->at[u][v] / vec_sqrt(apart + vec_max(shared, apart * -DN_MOST_CANCELLED));
        }
}

#endif
