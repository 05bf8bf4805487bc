/* A 3 by 3 convolution and its gradients, for training. Winograd's form F(4, 3) takes 36
 * multiplications for 4 by 4 outputs, not 144, which makes it about three times as fast as
 * PyTorch's. With d a window of 6 by 6 inputs and U the weights in that form, the outputs are
 *
 *     A' (U * B' d B) A
 *
 * convolution.py calls it, and turns the weights. */
#include "tools/training/networks/convolution.h"

#include <math.h>
#include <stdlib.h>

#include "core/kernels/simd.h"

enum {
    SIDE = 4,
    WINDOW = SIDE + 2,
    PRODUCTS = WINDOW * WINDOW,
    SQUARES = 48, /* Done together. */
    ROWS = 6,     /* Of a block of a matrix product, which is PANEL wide. */
    PANEL = 16,
    PARTS = PANEL / LANES,
};

typedef struct {
    const float *values;
    ptrdiff_t row_step, column_step;
} Matrix;

INLINE void multiply_block(Matrix a, const float *b, ptrdiff_t depth, ptrdiff_t width, int rows,
                           bool adds, float *out)
{
    Vec sums[ROWS][PARTS];
    UNROLLED (ptrdiff_t r = 0; r < rows; r++)
        UNROLLED (ptrdiff_t v = 0; v < PARTS; v++)
            sums[r][v] = adds ? vec_load(out + r * width + v * LANES) : (Vec){0};
#pragma GCC unroll 4
    for (ptrdiff_t k = 0; k < depth; k++)
        UNROLLED (ptrdiff_t r = 0; r < rows; r++) {
            const Vec factor = vec_all(a.values[r * a.row_step + k * a.column_step]);
            UNROLLED (ptrdiff_t v = 0; v < PARTS; v++)
                sums[r][v] = vec_fma(factor, vec_load(b + k * width + v * LANES), sums[r][v]);
        }
    UNROLLED (ptrdiff_t r = 0; r < rows; r++)
        UNROLLED (ptrdiff_t v = 0; v < PARTS; v++)
            vec_store(out + r * width + v * LANES, sums[r][v]);
}

/* out = a b, or with `adds` that plus `out`. The height is even. */
INLINE void multiply(Matrix a, const float *b, ptrdiff_t height, ptrdiff_t depth, ptrdiff_t width,
                     bool adds, float *out)
{
    for (ptrdiff_t column = 0; column < width; column += PANEL)
        for (ptrdiff_t row = 0; row < height; row += ROWS) {
            const Matrix part = {a.values + row * a.row_step, a.row_step, a.column_step};
            float *const corner = out + row * width + column;
            if (height - row >= ROWS)
                multiply_block(part, b + column, depth, width, ROWS, adds, corner);
            else if (height - row == 4)
                multiply_block(part, b + column, depth, width, 4, adds, corner);
            else
                multiply_block(part, b + column, depth, width, 2, adds, corner);
        }
}

/* B', A', and their transposes, each along one line of a window and in place. */
INLINE void spread_inputs(Vec *d, ptrdiff_t s)
{
    const Vec a = d[4 * s] - 4 * d[2 * s], b = d[3 * s] - 4 * d[s];
    const Vec c = d[4 * s] - d[2 * s], e = 2 * (d[3 * s] - d[s]);
    d[0] = 4 * d[0] - 5 * d[2 * s] + d[4 * s];
    d[5 * s] = 4 * d[s] - 5 * d[3 * s] + d[5 * s];
    d[s] = a + b, d[2 * s] = a - b, d[3 * s] = c + e, d[4 * s] = c - e;
}

INLINE void gather_outputs(Vec *m, ptrdiff_t s)
{
    const Vec a = m[s] + m[2 * s], b = m[s] - m[2 * s];
    const Vec c = m[3 * s] + m[4 * s], e = m[3 * s] - m[4 * s];
    m[0] += a + c, m[s] = b + 2 * e, m[2 * s] = a + 4 * c, m[3 * s] = b + 8 * e + m[5 * s];
}

INLINE void spread_outputs(Vec *y, ptrdiff_t s)
{
    const Vec a = y[0] + y[2 * s], b = y[s] + y[3 * s];
    const Vec c = y[0] + 4 * y[2 * s], e = 2 * y[s] + 8 * y[3 * s];
    y[5 * s] = y[3 * s], y[s] = a + b, y[2 * s] = a - b, y[3 * s] = c + e, y[4 * s] = c - e;
}

INLINE void gather_inputs(Vec *m, ptrdiff_t s)
{
    const Vec a = m[s] + m[2 * s], b = m[s] - m[2 * s], first = m[0];
    const Vec c = m[3 * s] + m[4 * s], e = 2 * (m[3 * s] - m[4 * s]);
    m[0] = 4 * first, m[s] = 4 * (m[5 * s] - b) - e, m[2 * s] = -5 * first - 4 * a - c;
    m[3 * s] = b + e - 5 * m[5 * s], m[4 * s] = first + a + c;
}

/* For each product, a matrix with a row for each of SQUARES, and a column for each channel. */
typedef struct {
    float *values;
    ptrdiff_t channels, step;
} Products;

static Products new_products(ptrdiff_t channels)
{
    /* The odd step keeps the products out of each other's place in the cache. */
    const ptrdiff_t step = SQUARES * channels + PANEL;
    return (Products){aligned_alloc(PANEL * sizeof(float), PRODUCTS * step * sizeof(float)),
                      channels, step};
}

static float *product_at(Products products, ptrdiff_t product, ptrdiff_t row)
{
    return products.values + product * products.step + row * products.channels;
}

/* The pixel at (x, y) from a square's corner, counted through all pictures; -1 beyond its own. */
static ptrdiff_t pixel_at(const Convolution *shape, int square, int x, int y)
{
    const int across = shape->side / SIDE, row = square / across;
    const int column = square % across * SIDE + x, line = row % across * SIDE + y;
    const bool inside = column >= 0 && column < shape->side && line >= 0 && line < shape->side;
    return inside ? (ptrdiff_t)(row * SIDE + y) * shape->side + column : -1;
}

static void find_window(const Convolution *shape, int square, ptrdiff_t pixels[PRODUCTS])
{
    for (int i = 0; i < PRODUCTS; i++)
        pixels[i] = pixel_at(shape, square, i % WINDOW - 1, i / WINDOW - 1);
}

APART void read_inputs(const Convolution *shape, const float *in, int square, Products products)
{
    ptrdiff_t pixels[PRODUCTS];
    find_window(shape, square, pixels);
    for (ptrdiff_t c = 0; c < shape->inputs; c += LANES) {
        Vec d[PRODUCTS];
        UNROLLED (ptrdiff_t y = 0; y < WINDOW; y++) {
            UNROLLED (ptrdiff_t i = y * WINDOW; i < (y + 1) * WINDOW; i++)
                d[i] = pixels[i] < 0 ? (Vec){0} : vec_load(in + pixels[i] * shape->inputs + c);
            spread_inputs(d + y * WINDOW, 1);
        }
        UNROLLED (ptrdiff_t x = 0; x < WINDOW; x++) {
            spread_inputs(d + x, WINDOW);
            UNROLLED (ptrdiff_t i = x; i < PRODUCTS; i += WINDOW)
                vec_store(product_at(products, i, square % SQUARES) + c, d[i]);
        }
    }
}

APART void write_outputs(const Convolution *shape, Products products, int square,
                         const float *biases, const float *addend, float *out)
{
    const ptrdiff_t corner = pixel_at(shape, square, 0, 0);
    for (ptrdiff_t c = 0; c < shape->outputs; c += LANES) {
        Vec m[PRODUCTS];
        UNROLLED (ptrdiff_t x = 0; x < WINDOW; x++) {
            UNROLLED (ptrdiff_t i = x; i < PRODUCTS; i += WINDOW)
                m[i] = vec_load(product_at(products, i, square % SQUARES) + c);
            gather_outputs(m + x, WINDOW);
        }
        UNROLLED (ptrdiff_t y = 0; y < SIDE; y++) {
            gather_outputs(m + y * WINDOW, 1);
            UNROLLED (ptrdiff_t x = 0; x < SIDE; x++) {
                const ptrdiff_t at = (corner + y * shape->side + x) * shape->outputs + c;
                const Vec sum = m[y * WINDOW + x] + vec_load(biases + c) +
                                (addend ? vec_load(addend + at) : (Vec){0});
                vec_store(out + at, shape->rectified ? vec_max(sum, (Vec){0}) : sum);
            }
        }
    }
}

/* Also adds them to the biases' gradient. */
APART void read_gradients(const Convolution *shape, const ConvolutionGradients *gradients,
                          int square, Products products)
{
    const ptrdiff_t corner = pixel_at(shape, square, 0, 0);
    for (ptrdiff_t c = 0; c < shape->outputs; c += LANES) {
        Vec m[PRODUCTS];
        UNROLLED (ptrdiff_t y = 0; y < SIDE; y++) {
            UNROLLED (ptrdiff_t x = 0; x < SIDE; x++) {
                const ptrdiff_t at = (corner + y * shape->side + x) * shape->outputs + c;
                const Vec value = vec_load(gradients->by_outputs + at);
                m[y * WINDOW + x] =
                    shape->rectified
                        ? vec_where_greater(vec_load(gradients->outputs + at), (Vec){0}, value)
                        : value;
            }
            spread_outputs(m + y * WINDOW, 1);
        }
        UNROLLED (ptrdiff_t x = 0; x < WINDOW; x++) {
            spread_outputs(m + x, WINDOW);
            UNROLLED (ptrdiff_t i = x; i < PRODUCTS; i += WINDOW)
                vec_store(product_at(products, i, square % SQUARES) + c, m[i]);
        }
        /* That product is the plain sum. */
        vec_store(gradients->by_biases + c, vec_load(gradients->by_biases + c) + m[WINDOW + 1]);
    }
}

APART void add_gradients(const Convolution *shape, Products products, int square, float *by_inputs)
{
    ptrdiff_t pixels[PRODUCTS];
    find_window(shape, square, pixels);
    for (ptrdiff_t c = 0; c < shape->inputs; c += LANES) {
        Vec m[PRODUCTS];
        UNROLLED (ptrdiff_t x = 0; x < WINDOW; x++) {
            UNROLLED (ptrdiff_t i = x; i < PRODUCTS; i += WINDOW)
                m[i] = vec_load(product_at(products, i, square % SQUARES) + c);
            gather_inputs(m + x, WINDOW);
        }
        UNROLLED (ptrdiff_t y = 0; y < WINDOW; y++) {
            gather_inputs(m + y * WINDOW, 1);
            UNROLLED (ptrdiff_t i = y * WINDOW; i < (y + 1) * WINDOW; i++)
                if (pixels[i] >= 0) {
                    float *const to = by_inputs + pixels[i] * shape->inputs + c;
                    vec_store(to, vec_load(to) + m[i]);
                }
        }
    }
}

static int count_squares(const Convolution *shape)
{
    return shape->pictures * (shape->side / SIDE) * (shape->side / SIDE);
}

bool convolution_forward(const Convolution *shape, const float *in, const float *weights,
                         const float *biases, const float *addend, float *out)
{
    const Products inputs = new_products(shape->inputs), outputs = new_products(shape->outputs);
    const bool allocated = inputs.values && outputs.values;
    const int squares = allocated ? count_squares(shape) : 0;
    for (int first = 0; first < squares; first += SQUARES) {
        const int count = squares - first < SQUARES ? squares - first : SQUARES;
        for (int i = first; i < first + count; i++)
            read_inputs(shape, in, i, inputs);
        for (ptrdiff_t p = 0; p < PRODUCTS; p++)
            multiply((Matrix){product_at(inputs, p, 0), shape->inputs, 1},
                     weights + p * shape->inputs * shape->outputs, count, shape->inputs,
                     shape->outputs, false, product_at(outputs, p, 0));
        for (int i = first; i < first + count; i++)
            write_outputs(shape, outputs, i, biases, addend, out);
    }
    free(inputs.values);
    free(outputs.values);
    return allocated;
}

bool convolution_backward(const Convolution *shape, const float *in, const float *transposed,
                          const ConvolutionGradients *gradients)
{
    const Products inputs = new_products(shape->inputs), outputs = new_products(shape->outputs);
    const bool allocated = inputs.values && outputs.values;
    const int squares = allocated ? count_squares(shape) : 0;
    const ptrdiff_t weights = (ptrdiff_t)shape->inputs * shape->outputs;
    for (int first = 0; first < squares; first += SQUARES) {
        const int count = squares - first < SQUARES ? squares - first : SQUARES;
        for (int i = first; i < first + count; i++) {
            read_inputs(shape, in, i, inputs);
            read_gradients(shape, gradients, i, outputs);
        }
        for (ptrdiff_t p = 0; p < PRODUCTS; p++) {
            multiply((Matrix){product_at(inputs, p, 0), 1, shape->inputs},
                     product_at(outputs, p, 0), shape->inputs, count, shape->outputs, true,
                     gradients->by_weights + p * weights);
            multiply((Matrix){product_at(outputs, p, 0), shape->outputs, 1},
                     transposed + p * weights, count, shape->outputs, shape->inputs, false,
                     product_at(inputs, p, 0));
        }
        for (int i = first; i < first + count; i++)
            add_gradients(shape, inputs, i, gradients->by_inputs);
    }
    free(inputs.values);
    free(outputs.values);
    return allocated;
}
