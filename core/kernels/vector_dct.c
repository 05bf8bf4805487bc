/* The sliding DCT, one column of patches at a time. A vector holds horizontal frequencies.
 *
 * Patches above one another share the horizontal transforms of their rows, both ways: a row is
 * transformed once as it enters the column's window, and transformed back once as it leaves. */
#include <string.h>

#include "core/kernels/kernels.h"
#include "core/kernels/simd.h"

enum {
    PARTS = DN_DCT / LANES, /* Vectors in a row of a patch. */
    VECTORS = DN_DCT * PARTS,
};

/* Coefficients, or the last DN_DCT rows of a column, where row r is at r % DN_DCT. */
typedef struct {
    _Alignas(64) float at[DN_DCT_AREA];
} Block;

typedef struct {
    Block noisy, pilot, sum;
    float weight[DN_DCT];
} Window;

INLINE float *row_of(Block *block, int row)
{
    return block->at + (ptrdiff_t)(row & (DN_DCT - 1)) * DN_DCT;
}

INLINE Vec vector_of(const float *coefficients, int i)
{
    return vec_load(coefficients + (ptrdiff_t)i * LANES);
}

/* One vector's width of a matrix's columns, to be kept in registers over several rows. */
typedef struct {
    Vec rows[DN_DCT];
} Columns;

INLINE Columns columns_of(const float (*matrix)[DN_DCT], int lane)
{
    Columns columns;
    UNROLLED (int i = 0; i < DN_DCT; i++)
        columns.rows[i] = vec_load(matrix[i] + lane);
    return columns;
}

INLINE Vec multiply_row(const float *in, const Columns *columns)
{
    Vec sum[2] = {in[0] * columns->rows[0], in[1] * columns->rows[1]};
    UNROLLED (int i = 2; i < DN_DCT; i++)
        sum[i % 2] = vec_fma(vec_all(in[i]), columns->rows[i], sum[i % 2]);
    return sum[0] + sum[1];
}

/* The rows from `first` to `end` of a column of patches. */
typedef struct {
    int first, end;
} Span;

/* `pixels` is the column's top-left pixel. */
INLINE void enter_rows(const DnDctBasis *basis, const float *pixels, ptrdiff_t stride, Span span,
                       Block *rows)
{
    for (int lane = 0; lane < DN_DCT; lane += LANES) {
        const Columns columns = columns_of(basis->by_sample, lane);
        for (int row = span.first; row < span.end; row++)
            vec_store(row_of(rows, row) + lane, multiply_row(pixels + row * stride, &columns));
    }
}

/* Odd frequencies see only the differences of mirrored samples, and even ones only their sums,
 * which are a DCT of half the length. */
INLINE void transform_down(const DnDctBasis *basis, Block *rows, int top, float *out)
{
    for (int lane = 0; lane < DN_DCT; lane += LANES) {
        Vec even[DN_DCT], odd[DN_DCT / 2];
        UNROLLED (int i = 0; i < DN_DCT; i++)
            even[i] = vec_load(row_of(rows, top + i) + lane);
        UNROLLED (int level = 0; level < 4; level++) {
            const int half = DN_DCT / 2 >> level;
            UNROLLED (int i = 0; i < half; i++) {
                odd[i] = even[i] - even[2 * half - 1 - i];
                even[i] += even[2 * half - 1 - i];
            }
            UNROLLED (int k = 0; k < half; k++) {
                const ptrdiff_t v = (2 * k + 1) << level;
                Vec sum = odd[0] * basis->by_frequency[v][0];
                UNROLLED (int i = 1; i < half; i++)
                    sum = vec_fma(odd[i], vec_all(basis->by_frequency[v][i]), sum);
                vec_store(out + v * DN_DCT + lane, sum);
            }
        }
        vec_store(out + lane, even[0] * basis->by_frequency[0][0]);
    }
}

/* The inverse of transform_down, weighted and added to the window. */
INLINE void aggregate(const DnDctPass *pass, const float *in, float weight, Window *window, int top)
{
    const DnDctBasis *const basis = &pass->basis;
    float weights[DN_DCT];
    for (int i = 0; i < DN_DCT; i++)
        weights[i] = weight * pass->window[i];
    UNROLLED (int i = 0; i < DN_DCT; i++)
        window->weight[(top + i) & (DN_DCT - 1)] += weights[i];
    for (int lane = 0; lane < DN_DCT; lane += LANES) {
        Vec even[DN_DCT];
        even[0] = vec_load(in + lane) * basis->by_frequency[0][0];
        UNROLLED (int level = 3; level >= 0; level--) {
            const int half = DN_DCT / 2 >> level;
            UNROLLED (int i = 0; i < half; i++) {
                const ptrdiff_t first = 1 << level;
                Vec odd = vec_load(in + first * DN_DCT + lane) * basis->by_frequency[first][i];
                UNROLLED (int k = 1; k < half; k++) {
                    const ptrdiff_t v = (2 * k + 1) << level;
                    odd = vec_fma(vec_load(in + v * DN_DCT + lane),
                                  vec_all(basis->by_frequency[v][i]), odd);
                }
                even[2 * half - 1 - i] = even[i] - odd;
                even[i] += odd;
            }
        }
        UNROLLED (int i = 0; i < DN_DCT; i++) {
            float *const sum = row_of(&window->sum, top + i) + lane;
            vec_store(sum, vec_fma(even[i], vec_all(weights[i]), vec_load(sum)));
        }
    }
}

INLINE void leave_rows(const DnDctPass *pass, Window *window, Span span, float *sums,
                       float *weights, ptrdiff_t stride)
{
    for (int lane = 0; lane < DN_DCT; lane += LANES) {
        const Columns columns = columns_of(pass->basis.by_frequency, lane);
        const Vec taper = vec_load(pass->window + lane);
        for (int row = span.first; row < span.end; row++) {
            float *const sum = sums + row * stride + lane, *const weight =
                                                               weights + row * stride + lane;
            const Vec pixels = multiply_row(row_of(&window->sum, row), &columns);
            const Vec row_weight = vec_all(window->weight[row & (DN_DCT - 1)]);
            vec_store(sum, vec_fma(pixels, taper, vec_load(sum)));
            vec_store(weight, vec_fma(row_weight, taper, vec_load(weight)));
        }
    }
    for (int row = span.first; row < span.end; row++) {
        memset(row_of(&window->sum, row), 0, DN_DCT * sizeof(float));
        window->weight[row & (DN_DCT - 1)] = 0;
    }
}

/* Both shrinkages take the mean as 0, and return the patch's weight. `scale` multiplies the
 * precisions. */
INLINE float shrink_hard(float *coefficients, const float *precision, float scale)
{
    const Vec least = vec_all(1 / scale);
    Vec survivors = {0};
    UNROLLED (int i = 0; i < VECTORS; i++) {
        const Vec c = vector_of(coefficients, i), evidence = c * c * vector_of(precision, i);
        vec_store(coefficients + (ptrdiff_t)i * LANES, vec_where_greater(evidence, least, c));
        survivors += vec_where_greater(evidence, least, vec_all(1));
    }
    return 1 / (1 + vec_sum(survivors));
}

/* Frequencies are mirrored at 0, and there is nothing beyond the last. */
INLINE void sum_neighbourhood(const Vec *values, int v, Vec *sums)
{
    Vec down[PARTS];
    UNROLLED (int part = 0; part < PARTS; part++) {
        down[part] = values[(v ? v - 1 : 1) * PARTS + part] + values[v * PARTS + part];
        if (v + 1 < DN_DCT)
            down[part] += values[(v + 1) * PARTS + part];
    }
    UNROLLED (int part = 0; part < PARTS; part++)
        sums[part] = vec_add_neighbours(part ? down[part - 1] : vec_all(down[0][1]), down[part],
                                        part + 1 < PARTS ? down[part + 1] : (Vec){0});
}

/* Luma writes `luma_gains`, and chroma reads them. */
INLINE float shrink_soft(const DnSoftShrinkage *soft, bool chroma, float *coefficients,
                         const float *witness, const float *precision, float scale, Vec *luma_gains)
{
    Vec own[VECTORS], survivors = {0};
    UNROLLED (int i = 0; i < VECTORS; i++)
        own[i] = vector_of(witness, i) * vector_of(witness, i) * vector_of(precision, i);
    const Vec own_share = vec_all(scale * (1 - soft->neighbours[chroma]));
    const Vec neighbour_share = vec_all(scale * soft->neighbours[chroma] / 9);
    const Vec linear = vec_all(soft->linear), constant = vec_all(soft->constant);
    const Vec guidance = vec_all(soft->guidance);
    UNROLLED (int v = 0; v < DN_DCT; v++) {
        Vec around[PARTS];
        sum_neighbourhood(own, v, around);
        UNROLLED (int part = 0; part < PARTS; part++) {
            const int i = v * PARTS + part;
            Vec t = vec_fma(around[part], neighbour_share, own[i] * own_share);
            if (chroma)
                t *= vec_fma(luma_gains[i], guidance, vec_all(1));
            /* In this form the gain is exactly 1 for a large t, even if its square overflows. */
            const Vec resistance = vec_fma(t, linear, constant);
            const Vec gain =
                vec_fma(-resistance, vec_reciprocal(vec_fma(t, t, resistance)), vec_all(1));
            if (!chroma)
                luma_gains[i] = gain;
            vec_store(coefficients + (ptrdiff_t)i * LANES, vector_of(coefficients, i) * gain);
            survivors = vec_fma(gain, gain, survivors);
        }
    }
    return 1 / (1 + vec_sum(survivors));
}

/* The slope of chroma against denoised luma, by least squares weighted by `precision`, and shrunk
 * towards 0 unless the fit stands out from the noise. */
INLINE float predict(const float *chroma, const float *luma, const float *precision, float evidence)
{
    Vec cross = {0}, square = {0};
    UNROLLED (int i = 0; i < VECTORS; i++) {
        const Vec weighted = vector_of(luma, i) * vector_of(precision, i);
        cross = vec_fma(weighted, vector_of(chroma, i), cross);
        square = vec_fma(weighted, vector_of(luma, i), square);
    }
    const float covariance = vec_sum(cross), slope = covariance / (vec_sum(square) + 1e-6F);
    const float fit = covariance * slope;
    return fit > evidence ? slope * (1 - evidence / fit) : 0;
}

INLINE void add_multiple(float *to, const float *from, float factor)
{
    UNROLLED (int i = 0; i < VECTORS; i++)
        vec_store(to + (ptrdiff_t)i * LANES,
                  vec_fma(vector_of(from, i), vec_all(factor), vector_of(to, i)));
}

/* Returns the mean's coefficient and leaves 0 in its place. Whole vectors go in and out, because a
 * vector load that follows a scalar store would stall. */
INLINE float exchange_mean(float *coefficients, float mean)
{
    Vec first = vec_load(coefficients);
    const float old = first[0];
    first[0] = mean;
    vec_store(coefficients, first);
    return old;
}

/* What a patch's chroma takes from its luma. */
typedef struct {
    Block coefficients; /* Denoised, with the mean at 0. */
    Vec gains[VECTORS];
    float brightness;
} Luma;

INLINE void denoise_channel(const DnDctPass *pass, bool has_pilot, float gain, int c, Luma *luma,
                            Window *window, int top)
{
    Block chroma, pilot;
    float *const own = c ? chroma.at : luma->coefficients.at;
    const float *const precision = pass->precision[c];
    transform_down(&pass->basis, &window->noisy, top, own);
    const float mean = exchange_mean(own, 0);
    if (c == 0)
        luma->brightness = mean * pass->brightness_scale / DN_DCT;
    const float variance = gain * dn_curve_at(&pass->curves[c], luma->brightness);
    if (has_pilot) {
        transform_down(&pass->basis, &window->pilot, top, pilot.at);
        exchange_mean(pilot.at, 0);
    }
    const float *const witness = has_pilot ? pilot.at : own, *const guide = luma->coefficients.at;
    float weight;
    if (pass->soft.constant == 0) {
        weight = shrink_hard(own, precision, 1 / variance);
    } else if (c == 0) {
        weight =
            shrink_soft(&pass->soft, false, own, witness, precision, 1 / variance, luma->gains);
    } else {
        const float slope = predict(own, guide, precision, pass->soft.least_fit * variance);
        if (slope != 0)
            add_multiple(own, guide, -slope);
        if (slope != 0 && has_pilot)
            add_multiple(pilot.at, guide, -slope);
        weight = shrink_soft(&pass->soft, true, own, witness, precision, 1 / variance, luma->gains);
        if (slope != 0)
            add_multiple(own, guide, slope);
    }
    exchange_mean(own, mean);
    aggregate(pass, own, weight, window, top);
    exchange_mean(own, 0);
}

/* The processor does not foresee a walk down a column. */
INLINE void prefetch_rows(const float *pixels, ptrdiff_t stride, Span span)
{
    for (int row = span.first; row < span.end; row++) {
        __builtin_prefetch(pixels + row * stride);
        __builtin_prefetch(pixels + row * stride + DN_DCT - 1);
    }
}

void DN_KERNEL(dn_dct_column)(const DnDctPass *pass, const DnDctPlanes *planes, int x, int y,
                              int count)
{
    Window windows[DN_CHANNELS];
    Luma luma;
    memset(windows, 0, sizeof windows);
    const int step = pass->step, height = (count - 1) * step + DN_DCT;
    for (int top = 0; top + DN_DCT <= height; top += step) {
        const Span entering = {top ? top + DN_DCT - step : 0, top + DN_DCT};
        const Span next = {entering.end, dn_min(entering.end + step, height)};
        const float gain = dn_place_gain(pass, planes->map, x, y + top);
        const Span leaving = {top, entering.end < height ? top + step : height};
        for (int c = 0; c < pass->channels; c++) {
            const DnPlane *const noisy = &planes->noisy[c];
            enter_rows(&pass->basis, dn_at(noisy, x, y), noisy->stride, entering,
                       &windows[c].noisy);
            prefetch_rows(dn_at(noisy, x, y), noisy->stride, next);
            if (planes->pilot) {
                const DnPlane *const pilot = &planes->pilot[c];
                enter_rows(&pass->basis, dn_at(pilot, x, y), pilot->stride, entering,
                           &windows[c].pilot);
                prefetch_rows(dn_at(pilot, x, y), pilot->stride, next);
            }
            float *const sums = dn_at(&planes->sum[c], x, y);
            float *const weights = dn_at(&planes->weight[c], x, y);
            prefetch_rows(sums, planes->sum[c].stride, leaving);
            prefetch_rows(weights, planes->sum[c].stride, leaving);
            denoise_channel(pass, planes->pilot != NULL, gain, c, &luma, &windows[c], top);
            leave_rows(pass, &windows[c], leaving, sums, weights, planes->sum[c].stride);
        }
    }
}

void DN_KERNEL(dn_dct_patch)(const DnDctBasis *basis, const float *patch, ptrdiff_t stride,
                             float *out)
{
    Block rows;
    enter_rows(basis, patch, stride, (Span){0, DN_DCT}, &rows);
    transform_down(basis, &rows, 0, out);
}
