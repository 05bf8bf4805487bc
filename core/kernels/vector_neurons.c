/* A network's layer, as a matrix product that is blocked for the registers. Each sum runs over the
 * inputs in order, so it does not depend on where in a block its pixel falls. */
#include "core/kernels/kernels.h"
#include "core/kernels/simd.h"

enum {
    PARTS = DN_PANEL / LANES,
    PIXELS = 12 / PARTS, /* Twelve sums leave room for the weights in sixteen registers. */
};

/* The pixels from `first` on. Beyond the row's end it computes the last one again, and drops that.
 */
INLINE void compute_block(const DnNeurons *neurons, const DnNeuronRow *row, int panel, int first,
                          int count)
{
    Vec sums[PIXELS][PARTS];
    UNROLLED (int p = 0; p < PIXELS; p++) {
        UNROLLED (ptrdiff_t v = 0; v < PARTS; v++)
            sums[p][v] = vec_load(neurons->biases + panel + v * LANES);
    }
    const float *weights = neurons->weights + (ptrdiff_t)panel * neurons->runs * neurons->run;
    for (int run = 0; run < neurons->runs; run++) {
        const float *in[PIXELS];
        UNROLLED (int p = 0; p < PIXELS; p++)
            in[p] = row->in[run] + (first + dn_min(p, count - 1)) * row->in_step;
#pragma GCC unroll 4
        for (ptrdiff_t i = 0; i < neurons->run; i++, weights += DN_PANEL) {
            Vec weight[PARTS];
            UNROLLED (ptrdiff_t v = 0; v < PARTS; v++)
                weight[v] = vec_load(weights + v * LANES);
            UNROLLED (int p = 0; p < PIXELS; p++) {
                const Vec input = vec_all(in[p][i]);
                UNROLLED (int v = 0; v < PARTS; v++)
                    sums[p][v] = vec_fma(input, weight[v], sums[p][v]);
            }
        }
    }
    const float *const addend = row->addend;
    float *const out = row->out;
    const ptrdiff_t step = row->out_step;
    const bool rectified = neurons->rectified;
    UNROLLED (int p = 0; p < PIXELS; p++)
        UNROLLED (ptrdiff_t v = 0; v < PARTS; v++) {
            const ptrdiff_t at = (first + p) * step + panel + v * LANES;
            if (p >= count)
                continue;
            const Vec sum = addend ? sums[p][v] + vec_load(addend + at) : sums[p][v];
            vec_store(out + at, rectified ? vec_where_greater(sum, (Vec){0}, sum) : sum);
        }
}

void DN_KERNEL(dn_neurons)(const DnNeurons *neurons, const DnNeuronRow *row)
{
    for (int panel = 0; panel < neurons->outputs; panel += DN_PANEL) {
        int first = 0;
        for (; first + PIXELS <= row->pixels; first += PIXELS)
            compute_block(neurons, row, panel, first, PIXELS);
        if (first < row->pixels)
            compute_block(neurons, row, panel, first, row->pixels - first);
    }
}
