/* Noise is what the quietest blocks hold. Each round ranks the blocks against the model so far,
 * then refits the model to the quiet ones: first the curve, then the spectrum. */
#include "core/estimate.h"

#include <stdlib.h>

#include "core/kernels.h"
#include "core/tune.h"

enum {
    ROUNDS = 3,
};

static const double least_variance = 1e-4;

/* One half of a block, to be measured, ranked by its other half. */
typedef struct {
    const DnBlock *block;
    int half;
    float activity; /* Energy of the other half over the model's. */
} Witness;

/* Variances, in 8-bit levels. */
typedef struct {
    double power[DN_CHANNELS][DN_BANDS];
    DnCurve curves[DN_CHANNELS];
} Model;

typedef struct {
    const DnSurvey *survey;
    Model model;
    Witness *witnesses;
    size_t count;
    float weights[DN_HALVES][DN_CHANNELS][DN_BANDS]; /* See set_weights. */
} Fit;

/* Weights that turn a half's energies into their mean ratio to the model's spectrum. A band counts
 * less than its number of coefficients, because texture shows first at low frequencies. */
static void set_weights(Fit *fit, double exponent)
{
    for (int half = 0; half < DN_HALVES; half++)
        for (int c = 0; c < fit->survey->colours; c++) {
            double raw[DN_BANDS], total = 0;
            for (int b = 0; b < DN_BANDS; b++)
                total += raw[b] =
                    fit->survey->members[half][b] / pow(dn_band_frequency(b), exponent);
            for (int b = 0; b < DN_BANDS; b++)
                fit->weights[half][c][b] = (float)(raw[b] / total / fit->model.power[c][b]);
        }
}

static float level_of(const Fit *fit, const DnBlock *block, int half, int channel)
{
    float sum = 0;
    for (int b = DN_FIRST_FINE_BAND; b < DN_BANDS; b++)
        sum += fit->weights[half][channel][b] * block->energy[half][channel][b];
    return sum;
}

static int compare_activity(const void *a, const void *b)
{
    const Witness *const first = a, *const second = b;
    if (first->activity != second->activity)
        return first->activity < second->activity ? -1 : 1;
    return first->block != second->block ? (first->block < second->block ? -1 : 1)
                                         : first->half - second->half;
}

static void rank(Fit *fit)
{
    set_weights(fit, TUNE(RX, 1));
    const float chroma_weight = TUNE(RC, 0.25);
    for (size_t i = 0; i < fit->count; i++) {
        Witness *const witness = &fit->witnesses[i];
        witness->activity = 0;
        for (int c = 0; c < fit->survey->colours; c++)
            witness->activity += (c ? chroma_weight : 1) *
                                 level_of(fit, witness->block, 1 - witness->half, c) /
                                 dn_curve_at(&fit->model.curves[c], witness->block->brightness);
    }
    qsort(fit->witnesses, fit->count, sizeof *fit->witnesses, compare_activity);
}

static int knot_of(const DnBlock *block)
{
    return (int)lroundf(block->brightness * (DN_KNOTS - 1));
}

static size_t quiet_count(size_t count, double share)
{
    const size_t fewest = 24, wanted = (size_t)((double)count * share);
    return wanted > fewest ? wanted : count < fewest ? count : fewest;
}

/* A brightness that only texture has reads too high, so the curve may rise only so fast from where
 * it is low. The ends do not count as low: clipping flattens the noise there. */
static void limit_slope(const double *logs, const size_t *counts, DnCurve *curve)
{
    const double rise = 2 * log(TUNE(SL, 1.2));
    for (int k = 0; k < DN_KNOTS; k++) {
        double limit = counts[k] ? logs[k] : INFINITY, nearest = 0;
        int distance = DN_KNOTS;
        for (int other = 0; other < DN_KNOTS; other++) {
            if (!counts[other])
                continue;
            if (abs(other - k) < distance) {
                distance = abs(other - k);
                nearest = logs[other];
            }
            const bool end = other == 0 || other == DN_KNOTS - 1;
            limit = fmin(limit, logs[other] + rise * abs(other - k) *
                                                  (end         ? TUNE(SE, 4)
                                                   : other > k ? TUNE(SD, 1.5)
                                                               : 1));
        }
        curve->knots[k] = (float)exp(fmin(limit, nearest));
    }
}

static void fit_curves(Fit *fit)
{
    size_t totals[DN_KNOTS] = {0}, counts[DN_KNOTS] = {0};
    double logs[DN_CHANNELS][DN_KNOTS] = {{0}};
    const double share = TUNE(QC, 0.15);
    set_weights(fit, TUNE(CX, 1));
    for (size_t i = 0; i < fit->count; i++)
        totals[knot_of(fit->witnesses[i].block)]++;
    for (size_t i = 0; i < fit->count; i++) {
        const Witness *const witness = &fit->witnesses[i];
        const int k = knot_of(witness->block);
        if (totals[k] < fit->count / 100 || counts[k] >= quiet_count(totals[k], share))
            continue;
        counts[k]++;
        for (int c = 0; c < fit->survey->colours; c++)
            logs[c][k] += log(level_of(fit, witness->block, witness->half, c) + 1e-6);
    }
    for (int c = 0; c < fit->survey->colours; c++) {
        for (int k = 0; k < DN_KNOTS; k++)
            logs[c][k] /= counts[k] ? (double)counts[k] : 1;
        limit_slope(logs[c], counts, &fit->model.curves[c]);
    }
}

static void fit_spectra(Fit *fit)
{
    const size_t quiet = quiet_count(fit->count, TUNE(QS, 0.1));
    for (int c = 0; c < fit->survey->colours; c++)
        for (int b = DN_FIRST_FINE_BAND; b < DN_BANDS; b++) {
            double sum = 0, members = 0;
            for (size_t i = 0; i < quiet; i++) {
                const DnBlock *const block = fit->witnesses[i].block;
                const int half = fit->witnesses[i].half, count = fit->survey->members[half][b];
                sum += (double)count * block->energy[half][c][b] /
                       dn_curve_at(&fit->model.curves[c], block->brightness);
                members += count;
            }
            fit->model.power[c][b] = fmax(sum / fmax(members, 1), least_variance);
        }
}

/* Towards low frequencies a picture's spectrum goes on rising, and the noise's levels off. */
static void limit_spectra(Model *model, int colours)
{
    for (int c = 0; c < colours; c++)
        for (int b = 5; b >= 0; b--) {
            const double ratio = dn_band_frequency(b + 1) / dn_band_frequency(b);
            double *const power = &model->power[c][b];
            if (b < DN_FIRST_FINE_BAND)
                *power = power[1] * pow(fmin(power[1] / power[2], ratio * ratio),
                                        c ? TUNE(XC, 0.5) : TUNE(XL, 0));
            else
                *power =
                    fmin(*power, power[1] * pow(ratio, 2 * (c ? TUNE(LC, 1.5) : TUNE(LL, 0.7))));
        }
}

/* Scales the curves to a mean of 1 over the picture, and the spectra to a mean of 1 over channels
 * and frequencies, which leaves the strength in sigma. */
static DnProfile to_profile(const Model *model, const DnSurvey *survey)
{
    DnProfile profile;
    double variance = 0;
    for (int c = 0; c < DN_CHANNELS; c++) {
        const int from = c < survey->colours ? c : 0;
        double mean = 0;
        for (size_t i = 0; i < survey->count; i++)
            mean += dn_curve_at(&model->curves[from], survey->blocks[i].brightness);
        mean /= (double)survey->count;
        for (int k = 0; k < DN_KNOTS; k++)
            profile.curve[c][k] = sqrt(model->curves[from].knots[k] / mean);
        for (int b = 0; b < DN_BANDS; b++)
            profile.spectrum[c][b] = sqrt(model->power[from][b] * mean);
        variance += pow(dn_profile_channel_gain(&profile, c), 2) / DN_CHANNELS;
    }
    profile.sigma = sqrt(variance);
    for (int c = 0; c < DN_CHANNELS; c++)
        for (int b = 0; b < DN_BANDS; b++)
            profile.spectrum[c][b] /= profile.sigma;
    return profile;
}

DnStatus dn_estimate(const DnSurvey *survey, DnProfile *profile)
{
    Fit fit = {.survey = survey, .count = survey->count * DN_HALVES};
    fit.witnesses = malloc(fit.count * sizeof *fit.witnesses);
    if (!fit.witnesses)
        return DN_ERROR_MEMORY;
    for (size_t i = 0; i < fit.count; i++)
        fit.witnesses[i] = (Witness){&survey->blocks[i / DN_HALVES], (int)(i % DN_HALVES), 0};
    for (int c = 0; c < DN_CHANNELS; c++) {
        for (int b = 0; b < DN_BANDS; b++)
            fit.model.power[c][b] = 1;
        for (int k = 0; k < DN_KNOTS; k++)
            fit.model.curves[c].knots[k] = 1;
    }
    for (int round = 0; round < ROUNDS; round++) {
        rank(&fit);
        if (round > 0) {
            fit_curves(&fit);
            rank(&fit);
        }
        fit_spectra(&fit);
    }
    limit_spectra(&fit.model, survey->colours);
    free(fit.witnesses);
    *profile = to_profile(&fit.model, survey);
    return DN_OK;
}
