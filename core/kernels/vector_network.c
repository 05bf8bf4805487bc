/* A network's layer, as a matrix product that is blocked for the registers. */
#include "core/kernels/kernels.h"
#include "core/kernels/simd_integers.h"

enum {
    PARTS = DN_PANEL / LANES,
    PIXELS = 12 / PARTS, /* Twelve sums leave room for the weights in sixteen registers. */
    SHORTS = LANES == 4 ? 8 : DN_PANEL,
};

typedef DnActivation Shorts __attribute__((vector_size(SHORTS * sizeof(DnActivation))));
typedef DnActivation UnalignedShorts
    __attribute__((vector_size(sizeof(Shorts)), aligned(2), may_alias));

INLINE void multiply(const DnActivation *const in[PIXELS], const int16_t *weights, int inputs,
                     VecSum sums[PIXELS][PARTS])
{
#pragma GCC unroll 2
    for (ptrdiff_t i = 0; i < inputs; i += 2, weights += 2L * DN_PANEL) {
        VecPairs weight[PARTS];
        UNROLLED (ptrdiff_t v = 0; v < PARTS; v++)
            weight[v] = pairs_load(weights + v * 2 * LANES);
        UNROLLED (int p = 0; p < PIXELS; p++) {
            const VecPairs input = pairs_all(in[p] + i);
            UNROLLED (int v = 0; v < PARTS; v++)
                sums[p][v] = pairs_multiply(input, weight[v], sums[p][v]);
        }
    }
}

/* What a layer does with its addend. */
typedef enum {
    PLAIN,
    ADDS,
    GATES,
} Ending;

/* What turns sums into activations. */
typedef struct {
    Ending ending;
    int shift;
    int16_t least, most;
} Finish;

INLINE Finish finish_of(const DnNetworkLayer *layer, Ending ending)
{
    return (Finish){ending, layer->shift, (int16_t)(layer->rectified ? 0 : -layer->limit),
                    (int16_t)layer->limit};
}

_Static_assert(DN_PANEL == 16, "a panel is stored at once");

/* One panel of one pixel. */
INLINE void store_results(Finish finish, const VecSum sums[PARTS], const DnActivation *addend,
                          DnActivation *out, ptrdiff_t at)
{
    VecInt values[PARTS];
    UNROLLED (ptrdiff_t v = 0; v < PARTS; v++) {
        values[v] = (VecInt)sums[v] >> finish.shift;
        if (finish.ending == GATES) {
            const VecInt gate =
                int_clamp(values[v], int_all(-DN_ACTIVATION_ONE), int_all(DN_ACTIVATION_ONE));
            values[v] = (gate * int_widen(addend + at + v * LANES) + DN_ACTIVATION_ONE / 2) >>
                        DN_FRACTION_BITS;
        } else if (finish.ending == ADDS) {
            values[v] += int_widen(addend + at + v * LANES);
        }
    }
    store_16_clamped(out + at, values, finish.least, finish.most);
}

/* The pixels from `first` on. Beyond the row's end it computes the last one again, and drops that.
 */
INLINE void compute_block(const DnNetworkLayer *layer, const DnActivationRow *row, int panel,
                          int first, int count, Ending ending)
{
    VecSum sums[PIXELS][PARTS];
    UNROLLED (int p = 0; p < PIXELS; p++) {
        UNROLLED (ptrdiff_t v = 0; v < PARTS; v++)
            sums[p][v] = (VecSum)unsigned_load(layer->biases + panel + v * LANES);
    }
    const int16_t *weights = layer->weights + panel * dn_paired_inputs(layer);
    for (int k = 0; k < layer->kernel_rows; k++) {
        const DnActivation *in[PIXELS];
        UNROLLED (int p = 0; p < PIXELS; p++)
            in[p] = row->in[k] + (first + dn_min(p, count - 1)) * row->in_step;
        multiply(in, weights, layer->row_length, sums);
        weights += (ptrdiff_t)layer->row_length * DN_PANEL;
    }
    const DnActivation *const addend = row->addend;
    DnActivation *const out = row->out;
    const ptrdiff_t step = row->out_step;
    const Finish finish = finish_of(layer, ending);
    UNROLLED (int p = 0; p < PIXELS; p++)
        if (p < count)
            store_results(finish, sums[p], addend, out, (first + p) * step + panel);
}

/* Copies, which no store can change, stay in registers. */
INLINE void apply_layer(DnNetworkLayer layer, DnActivationRow row, Ending ending)
{
    for (int panel = 0; panel < layer.outputs; panel += DN_PANEL) {
        int first = 0;
        for (; first + PIXELS <= row.pixels; first += PIXELS)
            compute_block(&layer, &row, panel, first, PIXELS, ending);
        if (first < row.pixels)
            compute_block(&layer, &row, panel, first, row.pixels - first, ending);
    }
}

void DN_KERNEL(dn_apply_layer)(const DnNetworkLayer *layer, const DnActivationRow *row)
{
    if (layer->gates)
        apply_layer(*layer, *row, GATES);
    else if (row->addend)
        apply_layer(*layer, *row, ADDS);
    else
        apply_layer(*layer, *row, PLAIN);
}

/* For a batch of squares of 2 by 2 outputs. Each product has a row for each square: of what
 * Winograd's weights multiply, and of one panel's results. */
typedef struct {
    DnActivation *factors;
    uint32_t *results;
    ptrdiff_t channels, factors_step, results_step;
} Squares;

/* Square `s`, whose left output is pixel `x`. An input beyond the row's end would go only into an
 * output beyond it, so any other serves. */
INLINE void transform_inputs(const DnConvolvedRows *rows, int x, int s, Squares squares)
{
    ptrdiff_t columns[DN_WINDOW];
    UNROLLED (int i = 0; i < DN_WINDOW; i++)
        columns[i] = dn_min(x + i, rows->pixels + 1) * squares.channels;
    const DnActivation *const in[DN_WINDOW] = {rows->in[0], rows->in[1], rows->in[2], rows->in[3]};
    const ptrdiff_t down = DN_WINDOW * squares.factors_step;
    for (ptrdiff_t c = 0; c < squares.channels; c += SHORTS) {
        Shorts across[DN_WINDOW][DN_WINDOW];
        UNROLLED (int y = 0; y < DN_WINDOW; y++) {
            Shorts d[DN_WINDOW];
            UNROLLED (int i = 0; i < DN_WINDOW; i++)
                d[i] = *(const UnalignedShorts *)(in[y] + columns[i] + c);
            across[y][0] = d[0] - d[2];
            across[y][1] = d[1] + d[2];
            across[y][2] = d[2] - d[1];
            across[y][3] = d[1] - d[3];
        }
        UNROLLED (ptrdiff_t i = 0; i < DN_WINDOW; i++) {
            DnActivation *const to =
                squares.factors + i * squares.factors_step + s * squares.channels + c;
            *(UnalignedShorts *)to = across[0][i] - across[2][i];
            *(UnalignedShorts *)(to + down) = across[1][i] + across[2][i];
            *(UnalignedShorts *)(to + 2 * down) = across[2][i] - across[1][i];
            *(UnalignedShorts *)(to + 3 * down) = across[1][i] - across[3][i];
        }
    }
}

INLINE void multiply_squares(const int16_t *weights, int count, Squares squares)
{
    for (ptrdiff_t product = 0; product < DN_PRODUCTS; product++)
        for (ptrdiff_t first = 0; first < count; first += PIXELS) {
            VecSum sums[PIXELS][PARTS] = {{{0}}};
            const DnActivation *in[PIXELS];
            UNROLLED (int p = 0; p < PIXELS; p++)
                in[p] = squares.factors + product * squares.factors_step +
                        (first + p) * squares.channels;
            multiply(in, weights + product * squares.channels * DN_PANEL, (int)squares.channels,
                     sums);
            uint32_t *const out =
                squares.results + product * squares.results_step + first * DN_PANEL;
            UNROLLED (ptrdiff_t p = 0; p < PIXELS; p++)
                UNROLLED (ptrdiff_t v = 0; v < PARTS; v++)
                    unsigned_store(out + p * DN_PANEL + v * LANES, (VecUnsigned)sums[p][v]);
        }
}

INLINE void transform_outputs(const DnNetworkLayer *layer, const DnConvolvedRows *rows,
                              ptrdiff_t panel, int x, ptrdiff_t s, Squares squares)
{
    const ptrdiff_t step = layer->outputs, next = DN_WINDOW * squares.results_step;
    const bool both = x + 1 < rows->pixels;
    DnActivation *const out[2] = {rows->out[0], rows->out[1]};
    const DnActivation *const addend[2] = {rows->addend[0], rows->addend[1]};
    Finish finish = finish_of(layer, addend[0] ? ADDS : PLAIN);
    finish.shift += 2;
    VecSum sums[2][2][PARTS];
    UNROLLED (ptrdiff_t v = 0; v < PARTS; v++) {
        const VecUnsigned bias = unsigned_load(layer->biases + panel + v * LANES) << 2;
        VecUnsigned down[2][DN_WINDOW];
        UNROLLED (ptrdiff_t i = 0; i < DN_WINDOW; i++) {
            const uint32_t *const from =
                squares.results + i * squares.results_step + s * DN_PANEL + v * LANES;
            const VecUnsigned second = unsigned_load(from + next),
                              third = unsigned_load(from + 2 * next);
            down[0][i] = unsigned_load(from) + second + third;
            down[1][i] = second - third - unsigned_load(from + 3 * next);
        }
        UNROLLED (int y = 0; y < 2; y++) {
            const VecUnsigned second = down[y][1] + bias;
            sums[y][0][v] = (VecSum)(down[y][0] + second + down[y][2]);
            sums[y][1][v] = (VecSum)(second - down[y][2] - down[y][3]);
        }
    }
    UNROLLED (int y = 0; y < 2; y++)
        UNROLLED (int i = 0; i < 2; i++)
            if (i == 0 || both)
                store_results(finish, sums[y][i], addend[y], out[y], (x + i) * step + panel);
}

INLINE void convolve_in_batches(const DnNetworkLayer *layer, const DnConvolvedRows *rows,
                                ptrdiff_t channels)
{
    /* The odd steps keep the products out of each other's place in the cache. */
    const ptrdiff_t results_step = (DN_SQUARES + 1L) * DN_PANEL;
    const Squares squares = {(DnActivation *)(rows->spare + DN_PRODUCTS * results_step),
                             rows->spare, channels, DN_SQUARES * channels + 2L * DN_PANEL,
                             results_step};
    for (int first = 0; first < rows->pixels; first += 2 * DN_SQUARES) {
        const int count = dn_min(DN_SQUARES, (rows->pixels - first + 1) / 2);
        for (int s = 0; s < dn_round_up(count, PIXELS); s++)
            transform_inputs(rows, first + 2 * s, s, squares);
        for (ptrdiff_t panel = 0; panel < layer->outputs; panel += DN_PANEL) {
            multiply_squares(layer->winograd + panel * DN_PRODUCTS * channels, count, squares);
            for (int s = 0; s < count; s++)
                transform_outputs(layer, rows, panel, first + 2 * s, s, squares);
        }
    }
}

_Static_assert(DN_SQUARES % PIXELS == 0, "a batch is whole blocks");

void DN_KERNEL(dn_convolve)(const DnNetworkLayer *layer, const DnConvolvedRows *rows)
{
    /* Most of the second stage's work has this width, and gains from constant steps. */
    const int channels = layer->row_length / 3;
    if (channels == 2 * DN_PANEL)
        convolve_in_batches(layer, rows, 2L * DN_PANEL);
    else
        convolve_in_batches(layer, rows, channels);
}
