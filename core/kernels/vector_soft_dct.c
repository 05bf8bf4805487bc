/* The camera model's sliding DCT. Each lane of a vector walks down its own column of patches, so
 * both directions take the fast transform, and no sum runs across lanes.
 *
 * Patches above one another share the horizontal transforms of their rows, both ways: a row is
 * transformed once as it enters the column's window, and transformed back once as it leaves. */
#include <string.h>

#include "core/kernels/kernels.h"
#include "core/kernels/vector_cosines.h"
#include "core/kernels/vector_patch_luma.h"

enum {
    STEP = DN_SOFT_STEP,
    QUARTERS = DN_DCT / STEP,
};

_Static_assert(STEP == 4, "dct_forward takes its samples in fours");

typedef struct {
    Block noisy, pilot, sum;
} Window;

/* What a patch's chroma takes from its luma. */
typedef struct {
    const Block *coefficients; /* Denoised, with the mean at 0. */
    Block guidance;            /* What the chroma's evidence is multiplied by. */
} Luma;

/* The columns in hand. Lanes beyond the last repeat it, and are dropped. */
typedef struct {
    int x, y, lanes;
    ptrdiff_t offsets[LANES];
} Columns;

/* The processor does not foresee a walk down a column. */
INLINE void prefetch_rows(const Columns *columns, const DnPlane *plane, int row)
{
    for (int i = 0; i < STEP; i++)
        for (ptrdiff_t at = 0; at <= columns->offsets[LANES - 1] + DN_DCT; at += DN_DCT)
            __builtin_prefetch(dn_at(plane, columns->x, columns->y + row + i) + at, 0, 2);
}

/* STEP rows from `row` on. */
APART void enter_rows(const Columns *columns, const DnPlane *plane, int row, Block *ring)
{
    for (int i = 0; i < STEP; i++) {
        const float *const pixels = dn_at(plane, columns->x, columns->y + row + i);
        Vec samples[DN_DCT];
        UNROLLED (int first = 0; first < DN_DCT; first += LANES) {
            UNROLLED (int lane = 0; lane < LANES; lane++)
                samples[first + lane] = vec_load(pixels + columns->offsets[lane] + first);
            vec_transpose(samples + first);
        }
        dct_forward((const Vec *[]){samples, samples + 4, samples + 8, samples + 12},
                    &ring->at[0][(row + i) % DN_DCT], DN_DCT);
    }
}

/* Lanes overlap, and are added from left to right, as the calls are. */
APART void leave_rows(const DnDctPass *pass, const Columns *columns, Window *window, int row,
                      const DnPlane *sum)
{
    for (int i = 0; i < STEP; i++) {
        const int slot = (row + i) % DN_DCT;
        float *const sums = dn_at(sum, columns->x, columns->y + row + i);
        Vec samples[DN_DCT];
        dct_inverse(&window->sum.at[0][slot], DN_DCT, samples);
        UNROLLED (int first = 0; first < DN_DCT; first += LANES)
            vec_transpose(samples + first);
        for (int lane = 0; lane < columns->lanes; lane++)
            UNROLLED (int first = 0; first < DN_DCT; first += LANES) {
                const ptrdiff_t at = (ptrdiff_t)lane * DN_SOFT_SPACING + first;
                const Vec taper = vec_load(pass->window + first);
                vec_store(sums + at, vec_fma(samples[first + lane], taper, vec_load(sums + at)));
            }
        UNROLLED (int u = 0; u < DN_DCT; u++)
            window->sum.at[u][slot] = (Vec){0};
    }
}

/* Leaves 0 in the mean's place, and returns the mean's coefficient. */
APART Vec transform_down(const Block *ring, int top, Block *out)
{
    for (int u = 0; u < DN_DCT; u++) {
        const Vec *quarters[QUARTERS];
        UNROLLED (int i = 0; i < QUARTERS; i++)
            quarters[i] = &ring->at[u][(top + i * STEP) % DN_DCT];
        dct_forward(quarters, out->at[u], 1);
    }
    const Vec mean = out->at[0][0];
    out->at[0][0] = (Vec){0};
    return mean;
}

/* The inverse of transform_down, weighted and added to the window. */
APART void aggregate(const DnDctPass *pass, const Block *in, Vec weight, int top, Window *window)
{
    Vec weights[DN_DCT];
    for (int i = 0; i < DN_DCT; i++)
        weights[i] = weight * pass->window[i];
    for (int u = 0; u < DN_DCT; u++) {
        Vec rows[DN_DCT];
        dct_inverse(in->at[u], 1, rows);
        UNROLLED (int quarter = 0; quarter < QUARTERS; quarter++) {
            Vec *const sums = &window->sum.at[u][(top + quarter * STEP) % DN_DCT];
            UNROLLED (int i = 0; i < STEP; i++)
                sums[i] = vec_fma(rows[quarter * STEP + i], weights[quarter * STEP + i], sums[i]);
        }
    }
}

/* The slope of chroma against denoised luma, by least squares weighted by `precision`, and shrunk
 * towards 0 unless the fit stands out from the noise. */
APART Vec predict(const Block *chroma, const Block *luma, const float *precision, Vec evidence)
{
    Vec cross[4] = {{0}}, square[4] = {{0}};
    for (int u = 0; u < DN_DCT; u++)
        UNROLLED (int v = 0; v < DN_DCT; v++) {
            const Vec weighted = luma->at[u][v] * precision[v * DN_DCT + u];
            cross[v % 4] = vec_fma(weighted, chroma->at[u][v], cross[v % 4]);
            square[v % 4] = vec_fma(weighted, luma->at[u][v], square[v % 4]);
        }
    const Vec covariance = (cross[0] + cross[1]) + (cross[2] + cross[3]);
    const Vec slope = covariance / ((square[0] + square[1]) + (square[2] + square[3]) + 1e-6F);
    const Vec fit = covariance * slope;
    return vec_where_greater(fit, evidence, slope * (1 - evidence / fit));
}

/* Of one horizontal frequency: each coefficient's evidence, and its sum with those above and below.
 * Frequencies are mirrored at 0, and there is nothing beyond the last. */
typedef struct {
    Vec own[DN_DCT], three[DN_DCT];
} Evidence;

INLINE void weigh(const Vec *witness, const Vec *luma, Vec slope, const float *precision,
                  Evidence *evidence)
{
    Vec own[DN_DCT];
    UNROLLED (int v = 0; v <= DN_DCT; v++) {
        if (v < DN_DCT) {
            const Vec rest = luma ? vec_fma(-slope, luma[v], witness[v]) : witness[v];
            evidence->own[v] = own[v] = rest * rest * precision[(ptrdiff_t)v * DN_DCT];
        }
        if (v > 0) {
            const Vec two = own[v > 1 ? v - 2 : 1] + own[v - 1];
            evidence->three[v - 1] = v < DN_DCT ? two + own[v] : two;
        }
    }
}

typedef struct {
    const DnSoftShrinkage *soft;
    const float *precision;
    const Block *witness;
    Vec variance, slope;
} Shrinkage;

/* Returns the patch's weight. Luma writes the guidance, and chroma reads it. */
INLINE Vec shrink(const Shrinkage *how, bool chroma, Block *coefficients, Luma *luma)
{
    const DnSoftShrinkage soft = *how->soft;
    const Vec scale = 1 / how->variance, slope = how->slope;
    const Vec own_share = scale * (1 - soft.neighbours[chroma]),
              shared = scale * (soft.neighbours[chroma] / 9);
    Evidence ring[4];
    Vec survivors[2] = {{0}};
    for (int u = -1; u < DN_DCT; u++) {
        Evidence *const after = &ring[(u + 1) & 3];
        if (u + 1 < DN_DCT)
            weigh(how->witness->at[u + 1], chroma ? luma->coefficients->at[u + 1] : NULL, slope,
                  how->precision + u + 1, after);
        else
            memset(after->three, 0, sizeof after->three);
        if (u < 0)
            continue;
        const Evidence *const here = &ring[u & 3], *const before = u ? &ring[(u - 1) & 3] : after;
        UNROLLED (int v = 0; v < DN_DCT; v++) {
            Vec t = vec_fma(before->three[v] + here->three[v] + after->three[v], shared,
                            here->own[v] * own_share);
            if (chroma)
                t *= luma->guidance.at[u][v];
            /* In this form nothing is lost for a large t, even if its square overflows. */
            const Vec resistance = vec_fma(t, vec_all(soft.linear), vec_all(soft.constant));
            const Vec loss = resistance * vec_reciprocal(vec_fma(t, t, resistance)),
                      gain = 1 - loss;
            const Vec value = coefficients->at[u][v];
            const Vec rest = chroma ? vec_fma(-slope, luma->coefficients->at[u][v], value) : value;
            coefficients->at[u][v] = vec_fma(-loss, rest, value);
            if (!chroma)
                luma->guidance.at[u][v] = vec_fma(gain, vec_all(soft.guidance), vec_all(1));
            survivors[v % 2] = vec_fma(gain, gain, survivors[v % 2]);
        }
    }
    return 1 / (1 + survivors[0] + survivors[1]);
}

APART Vec shrink_luma(const Shrinkage *how, Block *coefficients, Luma *luma)
{
    return shrink(how, false, coefficients, luma);
}

APART Vec shrink_chroma(const Shrinkage *how, Block *coefficients, Luma *luma)
{
    return shrink(how, true, coefficients, luma);
}

/* The patches in hand. */
typedef struct {
    Block own[DN_CHANNELS], pilot[DN_CHANNELS];
    bool has_pilot;
    Vec variances[DN_CHANNELS], weights[DN_CHANNELS];
} Patches;

static void shrink_channels(const DnDctPass *pass, Patches *p, const Block *luma_witness)
{
    Luma luma;
    luma.coefficients = &p->own[0];
    Shrinkage how = {&pass->soft, pass->precision[0], luma_witness, p->variances[0], {0}};
    p->weights[0] = shrink_luma(&how, &p->own[0], &luma);
    for (int c = 1; c < pass->channels; c++) {
        how = (Shrinkage){&pass->soft,
                          pass->precision[c],
                          p->has_pilot ? &p->pilot[c] : &p->own[c],
                          p->variances[c],
                          {0}};
        how.slope =
            predict(&p->own[c], &p->own[0], how.precision, pass->soft.least_fit * how.variance);
        p->weights[c] = shrink_chroma(&how, &p->own[c], &luma);
    }
}

static void shrink_patches(const DnDctPass *pass, Patches *p)
{
    Block *const witness = p->has_pilot ? p->pilot : p->own;
    const Tilt tilt = pass->patch_luma.share > 0
                          ? choose_tilt(&pass->patch_luma, witness, p->has_pilot, p->variances)
                          : (Tilt){0};
    const Vec size = absolute(tilt.u) + absolute(tilt.v);
    if (!vec_greater_bits(size, vec_all(0))) {
        shrink_channels(pass, p, &witness[0]);
        return;
    }
    tilt_luma(&tilt, 1, p->own);
    if (p->has_pilot)
        tilt_luma(&tilt, 1, p->pilot);
    scale_witness(&pass->patch_luma, &tilt, &witness[0], &p->pilot[0]);
    shrink_channels(pass, p, &p->pilot[0]);
    tilt_luma(&tilt, -1, p->own);
    /* The tilted luma is put together again from the planes, so they need one weight. */
    for (int c = 1; c < DN_CHANNELS; c++)
        p->weights[c] += within_0_and_1(2 * size) * (p->weights[0] - p->weights[c]);
}

static void denoise_patches(const DnDctPass *pass, const DnDctPlanes *planes,
                            const Columns *columns, Window *windows, int top)
{
    const bool has_pilot = planes->pilot != NULL;
    float places[LANES];
    for (int lane = 0; lane < LANES; lane++)
        places[lane] = dn_place_gain(pass, planes->map, columns->x + (int)columns->offsets[lane],
                                     columns->y + top);
    Patches p;
    Vec means[DN_CHANNELS] = {{0}};
    p.has_pilot = has_pilot;
    for (int c = 0; c < pass->channels; c++) {
        means[c] = transform_down(&windows[c].noisy, top, &p.own[c]);
        if (has_pilot)
            transform_down(&windows[c].pilot, top, &p.pilot[c]);
        const Vec brightness = means[0] * (pass->brightness_scale / DN_DCT);
        float curve[LANES];
        for (int lane = 0; lane < LANES; lane++)
            curve[lane] = dn_curve_at(&pass->curves[c], brightness[lane]);
        p.variances[c] = vec_load(places) * vec_load(curve);
    }
    shrink_patches(pass, &p);
    for (int c = 0; c < pass->channels; c++) {
        p.own[c].at[0][0] = means[c];
        aggregate(pass, &p.own[c], p.weights[c], top, &windows[c]);
        float *const weights = dn_soft_weight(&planes->weight[c], columns->x, columns->y + top);
        for (ptrdiff_t lane = 0; lane < columns->lanes; lane++)
            weights[2 * lane] = p.weights[c][lane];
    }
}

static void walk_down(const DnDctPass *pass, const DnDctPlanes *planes, const Columns *columns,
                      int count)
{
    Window windows[DN_CHANNELS];
    for (int c = 0; c < pass->channels; c++)
        memset(&windows[c].sum, 0, sizeof windows[c].sum);
    const int last = (count - 1) * STEP;
    for (int top = STEP - DN_DCT; top < last + DN_DCT; top += STEP) {
        for (int c = 0; c < pass->channels; c++) {
            const int entering = top + DN_DCT - STEP;
            const DnPlane *const inputs[] = {&planes->noisy[c],
                                             planes->pilot ? &planes->pilot[c] : NULL};
            for (int i = 0; i < 2 && inputs[i] && top <= last; i++) {
                enter_rows(columns, inputs[i], entering, i ? &windows[c].pilot : &windows[c].noisy);
                if (top < last)
                    prefetch_rows(columns, inputs[i], entering + STEP);
            }
            if (top >= 0)
                prefetch_rows(columns, &planes->sum[c], top);
        }
        if (top >= 0 && top <= last)
            denoise_patches(pass, planes, columns, windows, top);
        for (int c = 0; top >= 0 && c < pass->channels; c++)
            leave_rows(pass, columns, &windows[c], top, &planes->sum[c]);
    }
}

void DN_KERNEL(dn_soft_dct)(const DnDctPass *pass, const DnDctPlanes *planes, DnRect patches)
{
    for (int first = 0; first < patches.width; first += LANES) {
        Columns columns = {patches.x + first * DN_SOFT_SPACING,
                           patches.y,
                           dn_min(LANES, patches.width - first),
                           {0}};
        for (int lane = 0; lane < LANES; lane++)
            columns.offsets[lane] = (ptrdiff_t)dn_min(lane, columns.lanes - 1) * DN_SOFT_SPACING;
        walk_down(pass, planes, &columns, patches.height);
    }
}
