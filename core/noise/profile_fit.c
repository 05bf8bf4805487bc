/* The fits and their constants are part of the model that tools/training/networks/estimator.py
 * trains. */
#include "core/noise/profile_fit.h"

#include "core/base/settings.h"
#include "core/noise/estimator_network.h"

enum {
    BLOCKS_IN_TRAINING = 256,
};

/* Logarithms of amplitudes, as in the estimates. */
typedef DnCurve LogCurves[DN_CHANNELS];

static double amplitude_of(float logarithm)
{
    return expf(dn_clamp(logarithm, -12, 8));
}

/* Each knot is the weighted mean of the blocks around its brightness, and of the prior. */
static void fit_curve(const DnSampling *sampling, const DnBlockEstimate *estimates,
                      const DnCombinedEstimate *combined, int channel, DnCurve *curve)
{
    double mean = 0, sums[DN_KNOTS] = {0}, weights[DN_KNOTS] = {0};
    for (int i = 0; i < sampling->count; i++) {
        const double share = estimates[i].shares[DN_CURVE_HEAD],
                     level = estimates[i].levels[channel];
        mean += share * level;
        for (int k = 0; k < DN_KNOTS; k++) {
            const float distance =
                fabsf(sampling->blocks[i].brightness * (DN_KNOTS - 1) - (float)k);
            const double weight = distance < 1 ? share * (1 - distance) : 0;
            sums[k] += weight * level;
            weights[k] += weight;
        }
    }
    /* The prior's weight was learned on small pictures. More blocks are more evidence. */
    const double confidence =
        combined->prior_weight * sqrt(fmin((double)BLOCKS_IN_TRAINING / sampling->count, 1));
    for (int k = 0; k < DN_KNOTS; k++)
        curve->knots[k] = (float)((sums[k] + confidence * (mean + combined->prior[channel][k])) /
                                  (weights[k] + confidence));
}

typedef struct {
    float excess, weight; /* Sums, the first of them weighted. */
    int blocks;
} Cell;

/* What the luma's levels exceed the curve by, in a cell and a little in those around it. Weak
 * evidence leaves the map at 1, and so does a small excess. */
static float map_value(const DnSampling *sampling, const Cell *cells, int column, int row)
{
    const float beside = 0.25F, ignored = 0.05F;
    float excess = 0, weight = 1;
    for (int y = dn_max(row - 1, 0); y < dn_min(row + 2, sampling->rows); y++)
        for (int x = dn_max(column - 1, 0); x < dn_min(column + 2, sampling->columns); x++) {
            const Cell *const cell = &cells[y * sampling->columns + x];
            const float share = (x == column ? 1 : beside) * (y == row ? 1 : beside) /
                                (float)dn_max(cell->blocks, 1);
            excess += share * cell->excess;
            weight += share * cell->weight;
        }
    const float mean = excess / weight;
    return expf(2 * dn_clamp(mean - dn_clamp(mean, -ignored, ignored), -2.5F, 1.5F));
}

static void fit_map(const DnSampling *sampling, const DnBlockEstimate *estimates,
                    const DnCurve *luma, DnNoiseMap *map)
{
    Cell cells[DN_MAP_CELLS] = {{0}};
    for (int i = 0; i < sampling->count; i++) {
        Cell *const cell = &cells[sampling->cells[i]];
        cell->excess +=
            estimates[i].map_weight *
            (estimates[i].levels[0] - dn_curve_at(luma, sampling->blocks[i].brightness));
        cell->weight += estimates[i].map_weight;
        cell->blocks++;
    }
    map->columns = sampling->columns;
    map->rows = sampling->rows;
    for (int i = 0; i < map->columns * map->rows; i++)
        map->variance[i] = map_value(sampling, cells, i % map->columns, i / map->columns);
}

float dn_usual_level(const DnNoiseMap *map)
{
    const int cells = map->columns * map->rows;
    float usual = INFINITY;
    for (int i = 0; i < cells; i++) {
        float balance = 0;
        for (int j = 0; j < cells; j++)
            balance +=
                sqrtf(map->variance[j]) * (map->variance[j] <= map->variance[i] ? 1.0F : -1.0F);
        if (balance >= 0)
            usual = fminf(usual, map->variance[i]);
    }
    return logf(usual) / 2;
}

/* The estimates settle only the product of curve and map. The curve is made that of the usual
 * place, so that a clean part of the frame does not go into the profile. */
static void fit(const DnSampling *sampling, const DnBlockEstimate *estimates,
                const DnCombinedEstimate *combined, LogCurves curves, DnNoiseMap *map)
{
    for (int c = 0; c < DN_CHANNELS; c++)
        fit_curve(sampling, estimates, combined, c, &curves[c]);
    fit_map(sampling, estimates, &curves[0], map);
    const float shift = dn_usual_level(map);
    for (int c = 0; c < DN_CHANNELS; c++)
        for (int k = 0; k < DN_KNOTS; k++)
            curves[c].knots[k] += shift;
    for (int i = 0; i < map->columns * map->rows; i++)
        map->variance[i] *= expf(-2 * shift);
}

double dn_mean_of_curve(const DnSampling *sampling, const double curve[DN_KNOTS], float stops)
{
    /* The slope is taken over about the width of noise. */
    const float step = 0.02F, gain = exp2f(-stops);
    DnCurve variances;
    for (int k = 0; k < DN_KNOTS; k++)
        variances.knots[k] = (float)(curve[k] * curve[k]);
    double sum = 0;
    for (int i = 0; i < sampling->count; i++) {
        const float value = sampling->blocks[i].brightness;
        const float slope =
            stops != 0 ? (dn_push(value + step, gain) - dn_push(value - step, gain)) / (2 * step)
                       : 1;
        sum += dn_curve_at(&variances, value) * slope * slope;
    }
    return sqrt(sum / sampling->count);
}

/* Scales the tables so that sigma is the noise of the layer's own pixels. Each curve has a root
 * mean square of 1 over the picture, times what the push does to the noise. */
static void normalise(const DnSampling *sampling, DnProfile *profile)
{
    double scales[DN_CHANNELS], pushed = 0, own = 0;
    for (int c = 0; c < DN_CHANNELS; c++) {
        const double gain = dn_profile_channel_gain(profile, c);
        scales[c] = dn_mean_of_curve(sampling, profile->curve[c], 0);
        pushed += pow(gain * scales[c], 2) / DN_CHANNELS;
        own +=
            pow(gain * dn_mean_of_curve(sampling, profile->curve[c], sampling->encoding.exposure),
                2) /
            DN_CHANNELS;
    }
    profile->sigma =
        fmin(fmax(round(sqrt(own) / DN_PROFILE_STEP), 1) * DN_PROFILE_STEP, DN_SIGMA_MAX);
    for (int c = 0; c < DN_CHANNELS; c++) {
        for (int b = 0; b < DN_BANDS; b++)
            profile->spectrum[c][b] *= scales[c] / sqrt(pushed);
        for (int k = 0; k < DN_KNOTS; k++)
            profile->curve[c][k] *= sqrt(pushed) / profile->sigma / scales[c];
    }
}

static DnProfile to_profile(const DnSampling *sampling, const DnCombinedEstimate *combined,
                            const LogCurves curves)
{
    const bool grey = sampling->colours == 1;
    DnProfile profile = {.exposure = sampling->encoding.exposure,
                         .highlights = dn_linear_to_srgb(sampling->highlights),
                         .processing = combined->processing};
    for (int c = 0; c < DN_CHANNELS; c++) {
        /* The estimator saw grey as three equal channels, whose luma is sqrt(3) times its value. */
        for (int b = 0; b < DN_BANDS; b++)
            profile.spectrum[c][b] = grey ? DN_ROOT_THIRD * amplitude_of(combined->spectrum[0][b])
                                          : amplitude_of(combined->spectrum[c][b]);
        for (int k = 0; k < DN_KNOTS; k++)
            profile.curve[c][k] = amplitude_of(curves[grey ? 0 : c].knots[k]);
        profile.correlation[c] = grey ? 0 : combined->correlation[c];
    }
    for (int i = 0; i < 2; i++)
        profile.tint[i] = sampling->encoding.tint[i] + (grey ? 0 : combined->tint[i]);
    normalise(sampling, &profile);
    return profile;
}

DnStatus dn_estimate(const DnSampling *sampling, DnEstimate *estimate)
{
    DnCombinedEstimate combined;
    DnBlockEstimate *const estimates = calloc(sampling->count, sizeof *estimates);
    const DnStatus status =
        estimates ? dn_estimator_run(sampling, estimates, &combined) : DN_ERROR_MEMORY;
    if (status == DN_OK) {
        LogCurves curves;
        *estimate = (DnEstimate){.error = combined.error};
        fit(sampling, estimates, &combined, curves, &estimate->map);
        estimate->profile = to_profile(sampling, &combined, curves);
    }
    free(estimates);
    return status;
}
