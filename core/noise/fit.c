/* Each round ranks the blocks against the model so far, then refits the model to the quiet ones:
 * first the curves, then the spectra. The constants were tuned on the sets of docs/results.md. */
#include "core/noise/fit.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
    ROUNDS = 3,
    FEWEST_QUIET = 24,
};

static const double least_variance = 1e-4;

/* One half of a block, to be measured, ranked by its other half. */
typedef struct {
    const DnBlock *block;
    int half;
    float activity; /* The other half's energy over the model's. */
} Witness;

typedef struct {
    const DnSurvey *survey;
    DnFitCurves curves;
    DnFit *fit;
    Witness *witnesses, *ranked;
    size_t count;
    size_t sound; /* So many are ranked before those that may be clipped. */
    float weights[DN_HALVES][DN_CHANNELS][DN_BANDS];
} Fitter;

/* Weights that turn a half's energies into their mean ratio to the model's spectrum, with each
 * coefficient counted as its frequency to the power of `tilt`. */
static void set_weights(Fitter *fitter, double tilt)
{
    for (int half = 0; half < DN_HALVES; half++) {
        double raw[DN_BANDS], total = 0;
        for (int b = 0; b < DN_BANDS; b++)
            total += raw[b] = fitter->survey->members[half][b] * pow(dn_band_frequency(b), tilt);
        for (int c = 0; c < fitter->survey->colours; c++)
            for (int b = 0; b < DN_BANDS; b++)
                fitter->weights[half][c][b] = (float)(raw[b] / total / fitter->fit->power[c][b]);
    }
}

static float level_of(const Fitter *fitter, const DnBlock *block, int half, int channel)
{
    float sum = 0;
    for (int b = DN_FIRST_FINE_BAND; b < DN_BANDS; b++)
        sum += fitter->weights[half][channel][b] * block->energy[half][channel][b];
    return sum;
}

static float excess_of(const Fitter *fitter, const DnBlock *block, int half, int channel)
{
    return level_of(fitter, block, half, channel) /
           dn_curve_at(&fitter->fit->curves[channel], block->brightness);
}

/* By rising activity, to about 3 %: a full sort would take most of the measurement's time. */
static void sort_witnesses(Fitter *fitter)
{
    enum {
        SHIFT = 18,
        BINS = 1 << (31 - SHIFT)
    };
    uint32_t starts[BINS + 1] = {0};
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < fitter->count; i++) {
            uint32_t bits; /* Positive floats are in the order of their bits. */
            memcpy(&bits, &fitter->witnesses[i].activity, sizeof bits);
            const uint32_t bin = bits >> SHIFT & (BINS - 1);
            if (pass == 0)
                starts[bin + 1]++;
            else
                fitter->ranked[starts[bin]++] = fitter->witnesses[i];
        }
        for (int bin = 0; pass == 0 && bin < BINS; bin++)
            starts[bin + 1] += starts[bin];
    }
}

/* Clipping flattens the noise near white and black, so such blocks say nothing about the rest. */
static bool may_be_clipped(const DnBlock *block)
{
    return block->brightness < 0.025F || block->brightness > 0.93F;
}

/* Texture shows first in the luma, and at low frequencies. */
static void rank(Fitter *fitter, bool clipped_last)
{
    const float chroma_weight = 0.1F;
    set_weights(fitter, -1.6);
    for (size_t i = 0; i < fitter->count; i++) {
        Witness *const witness = &fitter->witnesses[i];
        witness->activity = 0;
        for (int c = 0; c < fitter->survey->colours; c++)
            witness->activity +=
                (c ? chroma_weight : 1) * excess_of(fitter, witness->block, 1 - witness->half, c);
        if (clipped_last && fitter->sound < fitter->count && may_be_clipped(witness->block))
            witness->activity *= 1e9F;
    }
    sort_witnesses(fitter);
}

static int knot_of(const DnBlock *block)
{
    return (int)(block->brightness * (DN_KNOTS - 1) + 0.5F);
}

static size_t quiet_count(size_t count, double share)
{
    const size_t wanted = (size_t)((double)count * share);
    return wanted > FEWEST_QUIET ? wanted : count < FEWEST_QUIET ? count : FEWEST_QUIET;
}

/* A brightness that only texture has reads too high, so the curve may rise only so fast from where
 * it is low, the two clipped ends aside. A knot without blocks follows its nearest neighbour. */
static void limit_slope(const double *levels, const size_t *counts, DnCurve *curve)
{
    /* In variance from knot to knot. Tone curves make noise climb quickly towards the shadows. */
    const double to_lighter = 1.6, to_darker = 1.75;
    for (int k = 0; k < DN_KNOTS; k++) {
        double limit = INFINITY, nearest = 1;
        int distance = DN_KNOTS;
        for (int other = 0; other < DN_KNOTS; other++) {
            if (!counts[other])
                continue;
            if (abs(other - k) < distance) {
                distance = abs(other - k);
                nearest = levels[other];
            }
            const bool end = other == 0 || other == DN_KNOTS - 1;
            const double rise = other > k ? to_darker : to_lighter;
            if (!end)
                limit = fmin(limit, levels[other] * pow(rise, abs(other - k)));
        }
        curve->knots[k] = (float)fmin(limit, nearest);
    }
}

static void normalise(DnCurve *curve, const DnSurvey *survey)
{
    double sum = 0;
    for (size_t i = 0; i < survey->count; i++)
        sum += dn_curve_at(curve, survey->blocks[i].brightness);
    for (int k = 0; k < DN_KNOTS; k++)
        curve->knots[k] *= (float)((double)survey->count / sum);
}

static void fit_curves(Fitter *fitter)
{
    const int colours = fitter->survey->colours;
    const bool finest = fitter->curves == DN_FIT_FINEST;
    const double share = 0.15;
    size_t totals[DN_KNOTS] = {0}, counts[DN_KNOTS] = {0};
    double sums[DN_CHANNELS][DN_KNOTS] = {{0}};
    set_weights(fitter, finest ? 2 : -0.3);
    for (size_t i = 0; i < fitter->count; i++)
        totals[knot_of(fitter->ranked[i].block)]++;
    for (size_t i = 0; i < fitter->count; i++) {
        const Witness *const witness = &fitter->ranked[i];
        const int k = knot_of(witness->block);
        if (totals[k] < fitter->count / 100 || counts[k] >= quiet_count(totals[k], share))
            continue;
        counts[k]++;
        for (int c = 0; c < colours; c++)
            sums[c][k] += level_of(fitter, witness->block, witness->half, c);
    }
    /* Compression makes chroma's own evidence erratic, so it leans on the luma's. */
    const double own = 0.5;
    for (int c = 0; c < colours; c++) {
        double levels[DN_KNOTS];
        for (int k = 0; k < DN_KNOTS; k++) {
            const double chroma = colours > 1 ? (sums[1][k] + sums[2][k]) / 2 : sums[0][k];
            const double sum = finest ? fmin(sums[0][k], chroma > 0 ? chroma : INFINITY)
                                      : own * sums[c][k] + (1 - own) * sums[0][k];
            levels[k] = sum / fmax((double)counts[k], 1) + least_variance;
        }
        limit_slope(levels, counts, &fitter->fit->curves[c]);
        normalise(&fitter->fit->curves[c], fitter->survey);
    }
}

static void fit_spectra(Fitter *fitter)
{
    for (int c = 0; c < fitter->survey->colours; c++) {
        /* Chroma has less picture in it, so more blocks count as quiet. */
        const size_t quiet = quiet_count(fitter->sound, c ? 0.4 : 0.15);
        double energy[DN_BANDS] = {0}, expected[DN_BANDS] = {0};
        for (size_t i = 0; i < quiet; i++) {
            const Witness *const witness = &fitter->ranked[i];
            const double curve = dn_curve_at(&fitter->fit->curves[c], witness->block->brightness);
            for (int b = DN_FIRST_FINE_BAND; b < DN_BANDS; b++) {
                const double members = fitter->survey->members[witness->half][b];
                energy[b] += members * witness->block->energy[witness->half][c][b];
                expected[b] += members * curve;
            }
        }
        for (int b = DN_FIRST_FINE_BAND; b < DN_BANDS; b++)
            fitter->fit->power[c][b] =
                fmax(expected[b] > 0 ? energy[b] / expected[b] : 0, least_variance);
    }
}

/* The geometric mean of the luma's amplitude over the model's, between two quantiles. */
static double amplitude_between(const Fitter *fitter, double from, double to)
{
    const size_t first = (size_t)((double)fitter->sound * from),
                 end = quiet_count(fitter->sound, to);
    double sum = 0;
    for (size_t i = first; i < end; i++)
        sum += log(excess_of(fitter, fitter->ranked[i].block, fitter->ranked[i].half, 0) + 1e-9);
    return exp(sum / (double)(end - first) / 2);
}

static void describe(Fitter *fitter)
{
    rank(fitter, true);
    fitter->fit->evenness =
        amplitude_between(fitter, 0, 0.01) / amplitude_between(fitter, 0.15, 0.3);
    const size_t quiet = quiet_count(fitter->sound, 0.15);
    double sum = 0;
    for (size_t i = 0; i < quiet; i++)
        sum += logf(fitter->ranked[i].block->kurtosis);
    fitter->fit->kurtosis = exp(sum / (double)quiet);
}

DnStatus dn_fit(const DnSurvey *survey, DnFitCurves curves, DnFit *fit)
{
    const size_t count = survey->count * DN_HALVES;
    Witness *const witnesses = calloc(2 * count, sizeof *witnesses);
    if (!witnesses)
        return DN_ERROR_MEMORY;
    Fitter fitter = {survey, curves, fit, witnesses, witnesses + count, count, 0, {{{0}}}};
    for (size_t i = 0; i < count; i++) {
        witnesses[i] = (Witness){&survey->blocks[i / DN_HALVES], (int)(i % DN_HALVES), 0};
        fitter.sound += !may_be_clipped(witnesses[i].block);
    }
    if (fitter.sound < count / 10 + FEWEST_QUIET)
        fitter.sound = count;
    for (int c = 0; c < DN_CHANNELS; c++) {
        for (int b = 0; b < DN_BANDS; b++)
            fit->power[c][b] = 1;
        for (int k = 0; k < DN_KNOTS; k++)
            fit->curves[c].knots[k] = 1;
    }
    for (int round = 0; round < ROUNDS; round++) {
        if (round > 0) {
            rank(&fitter, false);
            fit_curves(&fitter);
        }
        rank(&fitter, true);
        fit_spectra(&fitter);
    }
    describe(&fitter);
    free(witnesses);
    return DN_OK;
}
