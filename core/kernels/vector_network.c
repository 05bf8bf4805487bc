/* A network's layer, as a matrix product that is blocked for the registers. Each sum runs over the
 * inputs in order, so it does not depend on where in a block its pixel falls. */
#include "core/kernels/kernels.h"
#include "core/kernels/simd.h"

enum {
    PARTS = DN_PANEL / LANES,
    PIXELS = 12 / PARTS, /* Twelve sums leave room for the weights in sixteen registers. */
};

INLINE void multiply(const float *const in[PIXELS], const float *weights, int inputs,
                     Vec sums[PIXELS][PARTS])
{
#pragma GCC unroll 4
    for (ptrdiff_t i = 0; i < inputs; i++, weights += DN_PANEL) {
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

INLINE Vec rectify(Vec sum, bool rectified)
{
    return rectified ? vec_where_greater(sum, (Vec){0}, sum) : sum;
}

/* The pixels from `first` on. Beyond the row's end it computes the last one again, and drops that.
 */
INLINE void compute_block(const DnNetworkLayer *layer, const DnActivationRow *row, int panel,
                          int first, int count)
{
    Vec sums[PIXELS][PARTS];
    UNROLLED (int p = 0; p < PIXELS; p++) {
        UNROLLED (ptrdiff_t v = 0; v < PARTS; v++)
            sums[p][v] = vec_load(layer->biases + panel + v * LANES);
    }
    const float *weights =
        layer->weights + (ptrdiff_t)panel * layer->kernel_rows * layer->row_length;
    for (int k = 0; k < layer->kernel_rows; k++) {
        const float *in[PIXELS];
        UNROLLED (int p = 0; p < PIXELS; p++)
            in[p] = row->in[k] + (first + dn_min(p, count - 1)) * row->in_step;
        multiply(in, weights, layer->row_length, sums);
        weights += (ptrdiff_t)layer->row_length * DN_PANEL;
    }
    const float *const addend = row->addend;
    float *const out = row->out;
    const ptrdiff_t step = row->out_step;
    const bool rectified = layer->rectified;
    UNROLLED (int p = 0; p < PIXELS; p++)
        UNROLLED (ptrdiff_t v = 0; v < PARTS; v++) {
            const ptrdiff_t at = (first + p) * step + panel + v * LANES;
            if (p >= count)
                continue;
            const Vec sum = addend ? sums[p][v] + vec_load(addend + at) : sums[p][v];
            vec_store(out + at, rectify(sum, rectified));
        }
}

void DN_KERNEL(dn_apply_layer)(const DnNetworkLayer *layer, const DnActivationRow *row)
{
    for (int panel = 0; panel < layer->outputs; panel += DN_PANEL) {
        int first = 0;
        for (; first + PIXELS <= row->pixels; first += PIXELS)
            compute_block(layer, row, panel, first, PIXELS);
        if (first < row->pixels)
            compute_block(layer, row, panel, first, row->pixels - first);
    }
}

/* For PIXELS squares of 2 by 2 outputs: what Winograd's weights multiply, and the products. */
typedef struct {
    _Alignas(Vec) float factors[DN_PRODUCTS][PIXELS][DN_CONVOLVED_MAX];
    Vec products[DN_PRODUCTS][PIXELS][PARTS];
} Squares;

/* The square whose left output is pixel `x`. An input beyond the row's ends would go only into an
 * output beyond them, so any other serves. */
INLINE void transform_inputs(const DnConvolvedRows *rows, ptrdiff_t channels, int x, int p,
                             Squares *squares)
{
    ptrdiff_t columns[DN_WINDOW];
    UNROLLED (int i = 0; i < DN_WINDOW; i++)
        columns[i] = dn_min(dn_max(x + i, 0), rows->pixels + 1) * channels;
    const float *const in[DN_WINDOW] = {rows->in[0], rows->in[1], rows->in[2], rows->in[3]};
    for (ptrdiff_t c = 0; c < channels; c += LANES) {
        Vec across[DN_WINDOW][DN_WINDOW];
        UNROLLED (int y = 0; y < DN_WINDOW; y++) {
            Vec d[DN_WINDOW];
            UNROLLED (int i = 0; i < DN_WINDOW; i++)
                d[i] = vec_load(in[y] + columns[i] + c);
            across[y][0] = d[0] - d[2];
            across[y][1] = d[1] + d[2];
            across[y][2] = d[2] - d[1];
            across[y][3] = d[1] - d[3];
        }
        UNROLLED (int i = 0; i < DN_WINDOW; i++) {
            vec_store(squares->factors[i][p] + c, across[0][i] - across[2][i]);
            vec_store(squares->factors[DN_WINDOW + i][p] + c, across[1][i] + across[2][i]);
            vec_store(squares->factors[2 * DN_WINDOW + i][p] + c, across[2][i] - across[1][i]);
            vec_store(squares->factors[3 * DN_WINDOW + i][p] + c, across[1][i] - across[3][i]);
        }
    }
}

APART void multiply_squares(const float *weights, int channels, Squares *squares)
{
    for (ptrdiff_t product = 0; product < DN_PRODUCTS; product++) {
        Vec sums[PIXELS][PARTS] = {{{0}}};
        const float *in[PIXELS];
        UNROLLED (int p = 0; p < PIXELS; p++)
            in[p] = squares->factors[product][p];
        multiply(in, weights + product * channels * DN_PANEL, channels, sums);
        UNROLLED (int p = 0; p < PIXELS; p++)
            UNROLLED (int v = 0; v < PARTS; v++)
                squares->products[product][p][v] = sums[p][v];
    }
}

INLINE void transform_outputs(const DnNetworkLayer *layer, const DnConvolvedRows *rows,
                              ptrdiff_t panel, int x, int p, const Squares *squares)
{
    const ptrdiff_t step = layer->outputs;
    const bool rectified = layer->rectified, left = x >= 0, right = x + 1 < rows->pixels;
    float *const out[2] = {rows->out[0] + panel, rows->out[1] + panel};
    UNROLLED (ptrdiff_t v = 0; v < PARTS; v++) {
        const Vec bias = vec_load(layer->biases + panel + v * LANES);
        Vec down[2][DN_WINDOW];
        UNROLLED (int i = 0; i < DN_WINDOW; i++) {
            const Vec second = squares->products[DN_WINDOW + i][p][v],
                      third = squares->products[2 * DN_WINDOW + i][p][v];
            down[0][i] = squares->products[i][p][v] + second + third;
            down[1][i] = second - third - squares->products[3 * DN_WINDOW + i][p][v];
        }
        UNROLLED (int y = 0; y < 2; y++) {
            const Vec second = down[y][1] + bias;
            if (left)
                vec_store(out[y] + x * step + v * LANES,
                          rectify(down[y][0] + second + down[y][2], rectified));
            if (right)
                vec_store(out[y] + (x + 1) * step + v * LANES,
                          rectify(second - down[y][2] - down[y][3], rectified));
        }
    }
}

void DN_KERNEL(dn_convolve)(const DnNetworkLayer *layer, const DnConvolvedRows *rows)
{
    const int channels = layer->row_length / 3;
    Squares squares;
    for (int first = -(int)rows->odd; first < rows->pixels; first += 2 * PIXELS) {
        for (int p = 0; p < PIXELS; p++)
            transform_inputs(rows, channels, first + 2 * p, p, &squares);
        for (ptrdiff_t panel = 0; panel < layer->outputs; panel += DN_PANEL) {
            multiply_squares(layer->winograd + panel * DN_PRODUCTS * channels, channels, &squares);
            for (int p = 0; p < PIXELS && first + 2 * p < rows->pixels; p++)
                transform_outputs(layer, rows, panel, first + 2 * p, p, &squares);
        }
    }
}
