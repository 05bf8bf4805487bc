/* DCT2net: a dense analysis that is blocked for the registers, and a sparse synthesis. */
#include "core/base/settings.h"
#include "core/kernels/kernels.h"
#include "core/kernels/simd.h"

/* Vectors of coefficients in a block: with DN_PATCH_BATCH patches, 24 sums in 32 registers or 12
 * sums in 16. */
#if defined(__AVX512F__) || defined(__aarch64__)
#define PANEL 4
#else
#define PANEL 2
#endif

/* Pixels are broadcast straight from the plane, so patches are never copied out. */
INLINE void analyse_panel(const DnPackedTransform *packed, const float *const *patches,
                          ptrdiff_t stride, int first, int vectors, float *coefficients)
{
    Vec sums[DN_PATCH_BATCH][PANEL];
    UNROLLED (int p = 0; p < DN_PATCH_BATCH; p++)
        UNROLLED (int v = 0; v < vectors; v++)
            sums[p][v] = (Vec){0};
    const int size = packed->size;
    const ptrdiff_t padded = packed->padded;
    const float *weights = packed->analysis + first;
    for (ptrdiff_t row = 0; row < size * stride; row += stride)
        for (ptrdiff_t at = row; at < row + size; at++, weights += padded) {
            Vec weight[PANEL];
            UNROLLED (int v = 0; v < vectors; v++)
                weight[v] = vec_load(weights + (ptrdiff_t)v * LANES);
            UNROLLED (int p = 0; p < DN_PATCH_BATCH; p++) {
                const Vec pixel = vec_all(patches[p][at]);
                UNROLLED (int v = 0; v < vectors; v++)
                    sums[p][v] = vec_fma(pixel, weight[v], sums[p][v]);
            }
        }
    UNROLLED (ptrdiff_t p = 0; p < DN_PATCH_BATCH; p++)
        UNROLLED (ptrdiff_t v = 0; v < vectors; v++)
            vec_store(coefficients + p * DN_COEFFICIENTS_MAX + first + v * LANES, sums[p][v]);
}

void DN_KERNEL(dn_dct2net_analyse)(const DnPackedTransform *packed, const float *const *patches,
                                   ptrdiff_t stride, float *coefficients)
{
    int first = 0;
    for (; first + PANEL * LANES <= packed->padded; first += PANEL * LANES)
        analyse_panel(packed, patches, stride, first, PANEL, coefficients);
#if PANEL * LANES > 16
    /* Patches of 5, 9, 13 and 15 leave two or three vectors over; the others leave none. */
    if (packed->padded - first == 3 * LANES)
        analyse_panel(packed, patches, stride, first, 3, coefficients);
    else if (packed->padded > first)
        analyse_panel(packed, patches, stride, first, 2, coefficients);
#endif
}

/* Lists the coefficients that survive. */
INLINE int shrink(const DnPackedTransform *packed, const DnLearnedThresholds *thresholds,
                  float gain, const float *coefficients, int *survivors)
{
    const float scale =
        gain * dn_curve_at(&thresholds->curve, coefficients[0] * packed->brightness_scale);
    int count = 0;
    for (int first = 0; first < packed->padded; first += 64) {
        uint64_t bits = first == 0;
        for (int j = first; j < dn_min(first + 64, packed->padded); j += LANES) {
            const Vec c = vec_load(coefficients + j);
            bits |= (uint64_t)vec_greater_bits(c * c, vec_load(thresholds->limit + j) * scale)
                    << (j - first);
        }
        for (; bits; bits &= bits - 1)
            survivors[count++] = first + __builtin_ctzll(bits);
    }
    return count;
}

/* Sums as many whole rows at a time as the registers hold. A row of an atom is one cache line, so
 * each is read once: a busy picture uses most atoms, and they do not fit the L1 cache. */
INLINE float synthesise(const DnPackedTransform *packed, int size,
                        const DnLearnedThresholds *thresholds, float gain,
                        const float *coefficients, float *sum, ptrdiff_t stride)
{
    int survivors[DN_COEFFICIENTS_MAX];
    const int count = shrink(packed, thresholds, gain, coefficients, survivors);
    const float weight = 1 / (float)count;
    const int parts = (size + LANES - 1) / LANES, height = DN_PATCH_MAX / parts;
    UNROLLED (ptrdiff_t top = 0; top < size; top += height) {
        const int vectors = parts * dn_min(height, size - (int)top);
        Vec sums[DN_PATCH_MAX];
        UNROLLED (int v = 0; v < vectors; v++)
            sums[v] = (Vec){0};
        for (int i = 0; i < count; i++) {
            const ptrdiff_t j = survivors[i];
            const float *const atom = packed->atoms + (j * size + top) * DN_ATOM_ROW;
            const Vec c = vec_all(coefficients[j]);
            UNROLLED (ptrdiff_t v = 0; v < vectors; v++)
                sums[v] = vec_fma(c, vec_load(atom + v / parts * DN_ATOM_ROW + v % parts * LANES),
                                  sums[v]);
        }
        UNROLLED (ptrdiff_t v = 0; v < vectors; v++) {
            float *const out = sum + (top + v / parts) * stride + v % parts * LANES;
            vec_store(out, vec_fma(sums[v], vec_all(weight), vec_load(out)));
        }
    }
    return weight;
}

/* With the size as a constant, the sums stay in registers. */
float DN_KERNEL(dn_dct2net_synthesise)(const DnPackedTransform *packed,
                                       const DnLearnedThresholds *thresholds, float gain,
                                       const float *coefficients, float *sum, ptrdiff_t stride)
{
    switch (packed->size) {
    case 5:
        return synthesise(packed, 5, thresholds, gain, coefficients, sum, stride);
    case 7:
        return synthesise(packed, 7, thresholds, gain, coefficients, sum, stride);
    case 9:
        return synthesise(packed, 9, thresholds, gain, coefficients, sum, stride);
    case 11:
        return synthesise(packed, 11, thresholds, gain, coefficients, sum, stride);
    case 13:
        return synthesise(packed, 13, thresholds, gain, coefficients, sum, stride);
    default:
        return synthesise(packed, 15, thresholds, gain, coefficients, sum, stride);
    }
}
