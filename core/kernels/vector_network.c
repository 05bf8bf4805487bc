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

INLINE Vec within_one(Vec sum)
{
    return -vec_max(-vec_max(sum, vec_all(-1)), vec_all(-1));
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
    const bool rectified = layer->rectified, gates = layer->gates;
    UNROLLED (int p = 0; p < PIXELS; p++)
        UNROLLED (ptrdiff_t v = 0; v < PARTS; v++) {
            const ptrdiff_t at = (first + p) * step + panel + v * LANES;
            if (p >= count)
                continue;
            const Vec sum = gates    ? within_one(sums[p][v]) * vec_load(addend + at)
                            : addend ? sums[p][v] + vec_load(addend + at)
                                     : sums[p][v];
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

/* For a batch of squares of 2 by 2 outputs. Each product has a row for each square: of what
 * Winograd's weights multiply, and of one panel's results. */
typedef struct {
    float *factors, *results;
    ptrdiff_t channels, factors_step, results_step;
} Squares;

/* Square `s`, whose left output is pixel `x`. An input beyond the row's ends would go only into an
 * output beyond them, so any other serves. */
INLINE void transform_inputs(const DnConvolvedRows *rows, int x, int s, Squares squares)
{
    ptrdiff_t columns[DN_WINDOW];
    UNROLLED (int i = 0; i < DN_WINDOW; i++)
        columns[i] = dn_min(dn_max(x + i, 0), rows->pixels + 1) * squares.channels;
    const float *const in[DN_WINDOW] = {rows->in[0], rows->in[1], rows->in[2], rows->in[3]};
    const ptrdiff_t down = DN_WINDOW * squares.factors_step;
    for (ptrdiff_t c = 0; c < squares.channels; c += LANES) {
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
        UNROLLED (ptrdiff_t i = 0; i < DN_WINDOW; i++) {
            float *const to = squares.factors + i * squares.factors_step + s * squares.channels + c;
            vec_store(to, across[0][i] - across[2][i]);
            vec_store(to + down, across[1][i] + across[2][i]);
            vec_store(to + 2 * down, across[2][i] - across[1][i]);
            vec_store(to + 3 * down, across[1][i] - across[3][i]);
        }
    }
}

INLINE void multiply_squares(const float *weights, int count, Squares squares)
{
    for (ptrdiff_t product = 0; product < DN_PRODUCTS; product++)
        for (ptrdiff_t first = 0; first < count; first += PIXELS) {
            Vec sums[PIXELS][PARTS] = {{{0}}};
            const float *in[PIXELS];
            UNROLLED (int p = 0; p < PIXELS; p++)
                in[p] = squares.factors + product * squares.factors_step +
                        (first + p) * squares.channels;
            multiply(in, weights + product * squares.channels * DN_PANEL, (int)squares.channels,
                     sums);
            float *const out = squares.results + product * squares.results_step + first * DN_PANEL;
            UNROLLED (ptrdiff_t p = 0; p < PIXELS; p++)
                UNROLLED (ptrdiff_t v = 0; v < PARTS; v++)
                    vec_store(out + p * DN_PANEL + v * LANES, sums[p][v]);
        }
}

INLINE void transform_outputs(const DnNetworkLayer *layer, const DnConvolvedRows *rows,
                              ptrdiff_t panel, int x, ptrdiff_t s, Squares squares)
{
    const ptrdiff_t step = layer->outputs, next = DN_WINDOW * squares.results_step;
    const bool rectified = layer->rectified, inside[2] = {x >= 0, x + 1 < rows->pixels};
    float *const out[2] = {rows->out[0], rows->out[1]};
    const float *const addend[2] = {rows->addend[0], rows->addend[1]};
    UNROLLED (ptrdiff_t v = 0; v < PARTS; v++) {
        const Vec bias = vec_load(layer->biases + panel + v * LANES);
        Vec down[2][DN_WINDOW];
        UNROLLED (ptrdiff_t i = 0; i < DN_WINDOW; i++) {
            const float *const from =
                squares.results + i * squares.results_step + s * DN_PANEL + v * LANES;
            const Vec second = vec_load(from + next), third = vec_load(from + 2 * next);
            down[0][i] = vec_load(from) + second + third;
            down[1][i] = second - third - vec_load(from + 3 * next);
        }
        UNROLLED (int y = 0; y < 2; y++) {
            const Vec second = down[y][1] + bias;
            const Vec sums[2] = {down[y][0] + second + down[y][2],
                                 second - down[y][2] - down[y][3]};
            UNROLLED (int i = 0; i < 2; i++) {
                const ptrdiff_t at = (x + i) * step + panel + v * LANES;
                if (inside[i])
                    vec_store(out[y] + at,
                              rectify(addend[y] ? sums[i] + vec_load(addend[y] + at) : sums[i],
                                      rectified));
            }
        }
    }
}

INLINE void convolve_in_batches(const DnNetworkLayer *layer, const DnConvolvedRows *rows,
                                ptrdiff_t channels, ptrdiff_t batch)
{
    /* The odd steps keep the products out of each other's place in the cache. */
    const ptrdiff_t factors_step = batch * channels + DN_PANEL;
    const Squares squares = {rows->spare, rows->spare + DN_PRODUCTS * factors_step, channels,
                             factors_step, (batch + 1) * DN_PANEL};
    for (int first = -(int)rows->odd; first < rows->pixels; first += 2 * (int)batch) {
        const int count = dn_min((int)batch, (rows->pixels - first + 1) / 2);
        for (int s = 0; s < dn_round_up(count, PIXELS); s++)
            transform_inputs(rows, first + 2 * s, s, squares);
        for (ptrdiff_t panel = 0; panel < layer->outputs; panel += DN_PANEL) {
            multiply_squares(layer->winograd + panel * DN_PRODUCTS * channels, count, squares);
            for (int s = 0; s < count; s++)
                transform_outputs(layer, rows, panel, first + 2 * s, s, squares);
        }
    }
}

_Static_assert(DN_SQUARES_MAX % PIXELS == 0, "a batch is whole blocks");

void DN_KERNEL(dn_convolve)(const DnNetworkLayer *layer, const DnConvolvedRows *rows)
{
    /* A narrow layer's batch stays in the first cache, and gains from constant steps. A wide one's
     * weights come from the third, and so have to serve many squares. */
    const int channels = layer->row_length / 3;
    if (channels == 2 * DN_PANEL)
        convolve_in_batches(layer, rows, 2L * DN_PANEL, PIXELS);
    else
        convolve_in_batches(layer, rows, channels, DN_SQUARES_MAX);
}
