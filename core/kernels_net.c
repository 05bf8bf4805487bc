/* DCT2net: a dense analysis that is blocked for the registers, and a sparse synthesis. */
#include "core/kernels.h"
#include "core/settings.h"
#include "core/simd.h"

/* Vectors of coefficients in a block: with DN_NET_BATCH patches, 24 sums in 32 registers or 12 sums
 * in 16. */
#if defined(__AVX512F__) || defined(__aarch64__)
#define PANEL 4
#else
#define PANEL 2
#endif

/* Pixels are broadcast straight from the plane, so patches are never copied out. */
INLINE void analyse_panel(const DnNet *net, const float *const *patches, ptrdiff_t stride,
                          int first, int vectors, float *coefficients)
{
    Vec sums[DN_NET_BATCH][PANEL];
    UNROLLED (int p = 0; p < DN_NET_BATCH; p++)
        UNROLLED (int v = 0; v < vectors; v++)
            sums[p][v] = (Vec){0};
    const int size = net->size;
    const ptrdiff_t padded = net->padded;
    const float *weights = net->analysis + first;
    for (ptrdiff_t row = 0; row < size * stride; row += stride)
        for (ptrdiff_t at = row; at < row + size; at++, weights += padded) {
            Vec weight[PANEL];
            UNROLLED (int v = 0; v < vectors; v++)
                weight[v] = vec_load(weights + (ptrdiff_t)v * LANES);
            UNROLLED (int p = 0; p < DN_NET_BATCH; p++) {
                const Vec pixel = vec_all(patches[p][at]);
                UNROLLED (int v = 0; v < vectors; v++)
                    sums[p][v] = vec_fma(pixel, weight[v], sums[p][v]);
            }
        }
    UNROLLED (ptrdiff_t p = 0; p < DN_NET_BATCH; p++)
        UNROLLED (ptrdiff_t v = 0; v < vectors; v++)
            vec_store(coefficients + p * DN_NET_COEFFICIENTS + first + v * LANES, sums[p][v]);
}

void DN_KERNEL(dn_net_analyse)(const DnNet *net, const float *const *patches, ptrdiff_t stride,
                               float *coefficients)
{
    int first = 0;
    for (; first + PANEL * LANES <= net->padded; first += PANEL * LANES)
        analyse_panel(net, patches, stride, first, PANEL, coefficients);
#if PANEL * LANES > 16
    /* Patches of 5, 9, 13 and 15 leave two or three vectors over; the others leave none. */
    if (net->padded - first == 3 * LANES)
        analyse_panel(net, patches, stride, first, 3, coefficients);
    else if (net->padded > first)
        analyse_panel(net, patches, stride, first, 2, coefficients);
#endif
}

/* Lists the coefficients that survive. */
INLINE int shrink(const DnNet *net, const DnNetThresholds *thresholds, const float *coefficients,
                  int *survivors)
{
    const float scale = dn_curve_at(&thresholds->curve, coefficients[0] * net->brightness_scale);
    int count = 0;
    for (int first = 0; first < net->padded; first += 64) {
        uint64_t bits = first == 0;
        for (int j = first; j < dn_min(first + 64, net->padded); j += LANES) {
            const Vec c = vec_load(coefficients + j);
            bits |= (uint64_t)vec_greater_bits(c * c, vec_load(thresholds->limit + j) * scale)
                    << (j - first);
        }
        for (; bits; bits &= bits - 1)
            survivors[count++] = first + __builtin_ctzll(bits);
    }
    return count;
}

INLINE float synthesise(const DnNet *net, int size, const DnNetThresholds *thresholds,
                        const float *coefficients, float *sum, ptrdiff_t stride)
{
    int survivors[DN_NET_COEFFICIENTS];
    const int count = shrink(net, thresholds, coefficients, survivors);
    const float weight = 1 / (float)count;
    for (int lane = 0; lane < size; lane += LANES) {
        Vec rows[DN_PATCH_MAX];
        UNROLLED (int r = 0; r < size; r++)
            rows[r] = (Vec){0};
        for (int i = 0; i < count; i++) {
            const ptrdiff_t j = survivors[i];
            const float *const atom = net->atoms + j * size * DN_NET_ROW + lane;
            const Vec c = vec_all(coefficients[j]);
            UNROLLED (ptrdiff_t r = 0; r < size; r++)
                rows[r] = vec_fma(c, vec_load(atom + r * DN_NET_ROW), rows[r]);
        }
        UNROLLED (int r = 0; r < size; r++) {
            float *const out = sum + r * stride + lane;
            vec_store(out, vec_fma(rows[r], vec_all(weight), vec_load(out)));
        }
    }
    return weight;
}

/* With the size as a constant, the whole patch stays in registers. */
float DN_KERNEL(dn_net_synthesise)(const DnNet *net, const DnNetThresholds *thresholds,
                                   const float *coefficients, float *sum, ptrdiff_t stride)
{
    switch (net->size) {
    case 5:
        return synthesise(net, 5, thresholds, coefficients, sum, stride);
    case 7:
        return synthesise(net, 7, thresholds, coefficients, sum, stride);
    case 9:
        return synthesise(net, 9, thresholds, coefficients, sum, stride);
    case 11:
        return synthesise(net, 11, thresholds, coefficients, sum, stride);
    case 13:
        return synthesise(net, 13, thresholds, coefficients, sum, stride);
    default:
        return synthesise(net, 15, thresholds, coefficients, sum, stride);
    }
}
