/* The paper's sliding DCT, one column of patches at a time. A vector holds horizontal frequencies.
 *
 * Patches above one another share the horizontal transforms of their rows, both ways: a row is
 * transformed once as it enters the column's window, and transformed back once as it leaves.
 *
 * The white model's pixels are frozen, and one bit can flip a threshold. So every sum here must
 * keep the order of its terms, which rules out a faster factorisation. */
#include <string.h>

#include "core/kernels/kernels.h"
#include "core/kernels/simd.h"

enum {
    PARTS = DN_DCT / LANES, /* Vectors in a row of a patch. */
    RUN = 48,               /* Patches after which the window's rows are moved up. */
    BATCH = 8 / PARTS,      /* Rows that are transformed together. */
};

typedef Vec Row[PARTS];

/* Multiplies BATCH rows, `step` floats apart, by the matrix. */
APART void multiply_rows(const float *in, ptrdiff_t step, const float (*matrix)[DN_DCT], Row *out)
{
    UNROLLED (int chain = 0; chain < 2; chain++) {
        Row sums[BATCH];
        UNROLLED (int r = 0; r < BATCH; r++)
            UNROLLED (ptrdiff_t part = 0; part < PARTS; part++)
                sums[r][part] = in[r * step + chain] * vec_load(matrix[chain] + part * LANES);
#pragma GCC unroll 1
        for (int i = chain + 2; i < DN_DCT; i += 2)
            UNROLLED (int r = 0; r < BATCH; r++)
                UNROLLED (ptrdiff_t part = 0; part < PARTS; part++)
                    sums[r][part] = vec_fma(vec_all(in[r * step + i]),
                                            vec_load(matrix[i] + part * LANES), sums[r][part]);
        UNROLLED (int r = 0; r < BATCH; r++)
            UNROLLED (int part = 0; part < PARTS; part++)
                out[r][part] = chain ? out[r][part] + sums[r][part] : sums[r][part];
    }
}

/* The basis for the odd frequencies at each halving, with every entry spread over a vector. */
typedef struct {
    Vec at[4][DN_DCT / 2][DN_DCT / 2]; /* Level, frequency, sample. */
    Vec mean;
} Spread;

static void spread_basis(const DnDctBasis *basis, Spread *spread)
{
    for (int level = 0; level < 4; level++)
        for (int k = 0; k < DN_DCT / 2 >> level; k++)
            for (int i = 0; i < DN_DCT / 2 >> level; i++)
                spread->at[level][k][i] = vec_all(basis->by_frequency[(2 * k + 1) << level][i]);
    spread->mean = vec_all(basis->by_frequency[0][0]);
}

/* Odd frequencies see only the differences of mirrored samples, and even ones only their sums,
 * which are a DCT of half the length. Both pointers are to one part of the first of 16 rows. */
APART void transform_down(const Spread *basis, const Vec *in, Vec *out)
{
    Vec even[DN_DCT];
    UNROLLED (ptrdiff_t i = 0; i < DN_DCT; i++)
        even[i] = in[i * PARTS];
    UNROLLED (int level = 0; level < 4; level++) {
        const int half = DN_DCT / 2 >> level;
        Vec sums[DN_DCT / 2];
        UNROLLED (int i = 0; i < half; i++) {
            const Vec odd = even[i] - even[2 * half - 1 - i];
            even[i] += even[2 * half - 1 - i];
            UNROLLED (int k = 0; k < half; k++)
                sums[k] = i ? vec_fma(odd, basis->at[level][k][i], sums[k])
                            : odd * basis->at[level][k][0];
        }
        UNROLLED (ptrdiff_t k = 0; k < half; k++)
            out[((2 * k + 1) << level) * PARTS] = sums[k];
    }
    out[0] = even[0] * basis->mean;
}

/* The inverse of transform_down, weighted and added to `sums`. */
APART void aggregate(const Spread *basis, const Vec *in, const float *weights, Vec *sums)
{
    Vec even[DN_DCT];
    even[0] = in[0] * basis->mean;
    UNROLLED (int level = 3; level >= 0; level--) {
        const int half = DN_DCT / 2 >> level;
        Vec odd[DN_DCT / 2];
        UNROLLED (ptrdiff_t k = 0; k < half; k++) {
            const Vec coefficient = in[((2 * k + 1) << level) * PARTS];
            UNROLLED (int i = 0; i < half; i++)
                odd[i] = k ? vec_fma(coefficient, basis->at[level][k][i], odd[i])
                           : coefficient * basis->at[level][0][i];
        }
        UNROLLED (int i = 0; i < half; i++) {
            even[2 * half - 1 - i] = even[i] - odd[i];
            even[i] += odd[i];
        }
    }
    UNROLLED (ptrdiff_t i = 0; i < DN_DCT; i++)
        sums[i * PARTS] = vec_fma(even[i], vec_all(weights[i]), sums[i * PARTS]);
}

/* Thresholds one part, and counts its survivors. */
APART float shrink(Vec *coefficients, const float *precision, float least)
{
    Vec survivors[2] = {{0}};
    UNROLLED (ptrdiff_t v = 0; v < DN_DCT; v++) {
        const Vec c = coefficients[v * PARTS], evidence = c * c * vec_load(precision + v * DN_DCT);
        coefficients[v * PARTS] = vec_where_greater(evidence, vec_all(least), c);
        survivors[v % 2] += vec_where_greater(evidence, vec_all(least), vec_all(1));
    }
    return vec_sum(survivors[0] + survivors[1]);
}

/* One channel's rows around a run of patches. */
typedef struct {
    Row noisy[RUN + DN_DCT], sum[RUN + DN_DCT];
    float weight[RUN + DN_DCT];
    float most_evidence[PARTS]; /* That a coefficient of the run can have. */
} Window;

/* A coefficient's square is at most the sum of its column's squares. Photographs have so little in
 * the high frequencies, of chroma above all, that this often spares their transform. */
static void bound_evidence(Window *window, int rows, const float *precision)
{
    const float rounding = 1.01F;
    for (ptrdiff_t part = 1; part < PARTS; part++) {
        Vec square = {0}, strictest = {0};
        for (int row = 0; row < rows; row++)
            square = vec_max(square, window->noisy[row][part] * window->noisy[row][part]);
        for (ptrdiff_t v = 0; v < DN_DCT; v++)
            strictest = vec_max(strictest, vec_load(precision + v * DN_DCT + part * LANES));
        const Vec bounds = square * strictest * (rounding * DN_DCT);
        window->most_evidence[part] = 0;
        for (int lane = 0; lane < LANES; lane++)
            if (bounds[lane] > window->most_evidence[part])
                window->most_evidence[part] = bounds[lane];
    }
}

/* Gives the coefficient of the mean another value, and returns the old one. Whole vectors go in and
 * out, because a vector load that follows a scalar store would stall. */
INLINE float exchange_mean(Row *coefficients, float mean)
{
    Vec first = coefficients[0][0];
    const float old = first[0];
    first[0] = mean;
    coefficients[0][0] = first;
    return old;
}

/* The luma sets `brightness`, and every channel's threshold follows it. */
static void denoise_patch(const DnDctPass *pass, const Spread *basis, int c, float gain,
                          float *brightness, Window *window, int top)
{
    Row coefficients[DN_DCT];
    transform_down(basis, window->noisy[top], coefficients[0]);
    const float mean = exchange_mean(coefficients, 0);
    if (c == 0)
        *brightness = mean * pass->brightness_scale / DN_DCT;
    const float scale = 1 / (gain * dn_curve_at(&pass->curves[c], *brightness));
    const float least = 1 / scale;
    float survivors[PARTS] = {0}, all = 0;
    for (ptrdiff_t part = 0; part < PARTS; part++) {
        if (part > 0) {
            if (window->most_evidence[part] < least)
                continue;
            transform_down(basis, &window->noisy[top][part], &coefficients[0][part]);
        }
        survivors[part] = shrink(&coefficients[0][part], pass->precision[c] + part * LANES, least);
        all += survivors[part];
    }
    exchange_mean(coefficients, mean);
    const float weight = 1 / (1 + all);
    float weights[DN_DCT];
    for (int i = 0; i < DN_DCT; i++) {
        weights[i] = weight * pass->window[i];
        window->weight[top + i] += weights[i];
    }
    for (int part = 0; part < PARTS; part++)
        if (part == 0 || survivors[part] > 0)
            aggregate(basis, &coefficients[0][part], weights, &window->sum[top][part]);
}

/* A batch that would go beyond the last row ends there instead; there are at least DN_DCT rows. */
static void enter_rows(const DnDctBasis *basis, const float *pixels, ptrdiff_t stride, int first,
                       int end, Row *rows)
{
    for (int row = first; row < end; row += BATCH) {
        const int start = dn_min(row, end - BATCH);
        multiply_rows(pixels + start * stride, stride, basis->by_sample, rows + start);
    }
}

static void leave_rows(const DnDctPass *pass, const Window *window, int count, float *sums,
                       float *weights, ptrdiff_t stride)
{
    for (int first = 0; first < count; first += BATCH) {
        Row pixels[BATCH];
        multiply_rows((const float *)window->sum[first], DN_DCT, pass->basis.by_frequency, pixels);
        for (int row = first; row < dn_min(first + BATCH, count); row++)
            UNROLLED (ptrdiff_t part = 0; part < PARTS; part++) {
                const ptrdiff_t at = row * stride + part * LANES;
                const Vec taper = vec_load(pass->window + part * LANES);
                vec_store(sums + at,
                          vec_fma(pixels[row - first][part], taper, vec_load(sums + at)));
                vec_store(weights + at,
                          vec_fma(vec_all(window->weight[row]), taper, vec_load(weights + at)));
            }
    }
}

/* The processor does not foresee a walk down a column. */
INLINE void prefetch_row(const DnPlane *plane, int x, int y)
{
    __builtin_prefetch(dn_at(plane, x, y));
    __builtin_prefetch(dn_at(plane, x + DN_DCT - 1, y));
}

static void move_up(Window *window)
{
    memcpy(window->noisy, window->noisy + RUN, DN_DCT * sizeof(Row));
    memcpy(window->sum, window->sum + RUN, DN_DCT * sizeof(Row));
    memcpy(window->weight, window->weight + RUN, DN_DCT * sizeof(float));
    memset(window->sum + DN_DCT, 0, RUN * sizeof(Row));
    memset(window->weight + DN_DCT, 0, RUN * sizeof(float));
}

void DN_KERNEL(dn_dct_column)(const DnDctPass *pass, const DnDctPlanes *planes, int x, int y,
                              int count)
{
    Spread basis;
    spread_basis(&pass->basis, &basis);
    Window windows[DN_CHANNELS];
    memset(windows, 0, sizeof windows);
    for (int first = 0; first < count; first += RUN) {
        const int patches = dn_min(RUN, count - first), rows = patches + DN_DCT - 1;
        float gains[RUN], brightness[RUN];
        for (int i = 0; i < patches; i++)
            gains[i] = dn_place_gain(pass, planes->map, x, y + first + i);
        for (int c = 0; c < pass->channels; c++) {
            const DnPlane *const noisy = &planes->noisy[c];
            enter_rows(&pass->basis, dn_at(noisy, x, y + first), noisy->stride,
                       first ? DN_DCT - 1 : 0, rows, windows[c].noisy);
            bound_evidence(&windows[c], rows, pass->precision[c]);
            for (int i = 0; i < patches; i++) {
                prefetch_row(&planes->sum[c], x, y + first + i);
                prefetch_row(&planes->weight[c], x, y + first + i);
                prefetch_row(noisy, x, y + dn_min(first + RUN + i, count - 1) + DN_DCT - 1);
                denoise_patch(pass, &basis, c, gains[i], &brightness[i], &windows[c], i);
            }
            leave_rows(pass, &windows[c], first + patches < count ? patches : rows,
                       dn_at(&planes->sum[c], x, y + first),
                       dn_at(&planes->weight[c], x, y + first), planes->sum[c].stride);
            move_up(&windows[c]);
        }
    }
}

void DN_KERNEL(dn_dct_patch)(const DnDctBasis *basis, const float *patch, ptrdiff_t stride,
                             float *out)
{
    Spread spread;
    Row rows[DN_DCT], coefficients[DN_DCT];
    spread_basis(basis, &spread);
    enter_rows(basis, patch, stride, 0, DN_DCT, rows);
    for (int part = 0; part < PARTS; part++)
        transform_down(&spread, &rows[0][part], &coefficients[0][part]);
    memcpy(out, coefficients, sizeof coefficients);
}
