#include "core/noise/profile_fit.h"

#include "core/base/settings.h"

static double amplitude_of(float logarithm)
{
    return expf(dn_clamp(logarithm, -12, 8));
}

DnCurve dn_fit_curve(const DnSampling *sampling, DnSquareEstimate *blocks, int channel,
                     const float prior[DN_KNOTS], float prior_weight)
{
    double mean = 0, sums[DN_KNOTS] = {0}, weights[DN_KNOTS] = {0};
    for (int s = 0; s < dn_sampling_squares(sampling); s++)
        for (int i = 0; i < sampling->squares[s].count; i++) {
            const double share = blocks[s][i].share, level = blocks[s][i].levels[channel];
            const float position =
                dn_clamp(sampling->squares[s].blocks[i].mean[0], 0, 1) * (DN_KNOTS - 1);
            mean += share * level;
            for (int k = 0; k < DN_KNOTS; k++) {
                const double weight = share * dn_clamp(1 - fabsf(position - (float)k), 0, 1);
                sums[k] += weight * level;
                weights[k] += weight;
            }
        }
    DnCurve curve;
    for (int k = 0; k < DN_KNOTS; k++)
        curve.knots[k] =
            (float)((sums[k] + prior_weight * (mean + prior[k])) / (weights[k] + prior_weight));
    return curve;
}

typedef struct {
    float excess, weight; /* Means over a square's blocks, the first of them weighted. */
} Cell;

/* A logarithm, from the cell and a little from those around it. Weak evidence leaves it at 0, and
 * so does a small excess. */
static float map_value(const DnSampling *sampling, const Cell *cells, int column, int row)
{
    const float beside = 0.125F, ignored = 0.05F;
    float excess = 0, weight = 1;
    for (int y = dn_max(row - 1, 0); y < dn_min(row + 2, sampling->rows); y++)
        for (int x = dn_max(column - 1, 0); x < dn_min(column + 2, sampling->columns); x++) {
            const float share = (x == column ? 1 : beside) * (y == row ? 1 : beside);
            excess += share * cells[y * sampling->columns + x].excess;
            weight += share * cells[y * sampling->columns + x].weight;
        }
    const float mean = excess / weight;
    return dn_clamp(mean - dn_clamp(mean, -ignored, ignored), -3, 1.5F);
}

/* The median of logarithms, each weighted by its amplitude. */
static float usual_level(const float *levels, int count)
{
    float sorted[DN_SQUARES_MOST], rest = 0;
    for (int i = 0; i < count; i++) {
        sorted[i] = levels[i];
        rest += expf(levels[i]) / 2;
    }
    qsort(sorted, (size_t)count, sizeof *sorted, dn_compare_floats);
    for (int i = 0; i < count; i++) {
        rest -= expf(sorted[i]);
        if (rest <= 0)
            return sorted[i];
    }
    return 0;
}

void dn_fit_map(const DnSampling *sampling, DnSquareEstimate *blocks, DnEstimate *estimate,
                DnNoiseMap *map)
{
    const int squares = dn_sampling_squares(sampling);
    Cell cells[DN_SQUARES_MOST] = {{0}};
    for (int s = 0; s < squares; s++) {
        const DnSquare *const square = &sampling->squares[s];
        for (int i = 0; i < square->count; i++) {
            const float weight = blocks[s][i].map_weight / (float)square->count;
            cells[s].weight += weight;
            cells[s].excess += weight * (blocks[s][i].levels[0] -
                                         dn_curve_at(estimate->curves, square->blocks[i].mean[0]));
        }
    }
    float levels[DN_SQUARES_MOST];
    for (int s = 0; s < squares; s++)
        levels[s] = map_value(sampling, cells, s % sampling->columns, s / sampling->columns);
    const float usual = usual_level(levels, squares);
    *map = (DnNoiseMap){
        .columns = sampling->columns, .rows = sampling->rows, .counted = estimate->counted > 0.5F};
    for (int s = 0; s < squares; s++)
        map->variance[s] = expf(2 * (levels[s] - usual));
    for (int c = 0; c < DN_CHANNELS; c++)
        for (int k = 0; k < DN_KNOTS; k++)
            estimate->curves[c].knots[k] += usual;
}

/* The root mean square of a channel's curve over the picture, as if `stops` of the push were
 * undone. */
static double mean_of_curve(const DnSampling *sampling, const double curve[DN_KNOTS], float stops)
{
    /* The slope is taken over about the width of noise. */
    const float step = 0.02F, gain = exp2f(-stops);
    DnCurve variances;
    for (int k = 0; k < DN_KNOTS; k++)
        variances.knots[k] = (float)(curve[k] * curve[k]);
    double sum = 0;
    for (int s = 0; s < dn_sampling_squares(sampling); s++)
        for (int i = 0; i < sampling->squares[s].count; i++) {
            const float value = dn_clamp(sampling->squares[s].blocks[i].mean[0], 0, 1);
            const float slope =
                stops != 0
                    ? (dn_push(value + step, gain) - dn_push(value - step, gain)) / (2 * step)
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
        scales[c] = mean_of_curve(sampling, profile->curve[c], 0);
        pushed += pow(gain * scales[c], 2) / DN_CHANNELS;
        own +=
            pow(gain * mean_of_curve(sampling, profile->curve[c], sampling->encoding.exposure), 2) /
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

DnProfile dn_fit_profile(const DnSampling *sampling, const DnEstimate *estimate)
{
    const bool grey = sampling->colours == 1;
    DnProfile profile = {.exposure = sampling->encoding.exposure,
                         .highlights = dn_linear_to_srgb(sampling->highlights),
                         .processing = estimate->processing};
    for (int c = 0; c < DN_CHANNELS; c++) {
        /* The estimator saw grey as three equal channels, whose luma is sqrt(3) times its value. */
        for (int b = 0; b < DN_BANDS; b++)
            profile.spectrum[c][b] = grey ? DN_ROOT_THIRD * amplitude_of(estimate->spectrum[0][b])
                                          : amplitude_of(estimate->spectrum[c][b]);
        for (int k = 0; k < DN_KNOTS; k++)
            profile.curve[c][k] = amplitude_of(estimate->curves[grey ? 0 : c].knots[k]);
        profile.correlation[c] = grey ? 0 : estimate->correlation[c];
    }
    for (int i = 0; i < 2; i++)
        profile.tint[i] = sampling->encoding.tint[i] + (grey ? 0 : estimate->tint[i]);
    normalise(sampling, &profile);
    return profile;
}
