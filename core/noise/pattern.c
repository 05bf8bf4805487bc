#include "core/noise/pattern.h"

enum {
    FEWEST_SQUARES = 9,
};

/* These were chosen on simulated patterns, against the sweep. */

/* A pattern is what all but this share of the squares have, the plainest included. */
static const double lowest_share = 0.08;
/* That quantile of a square's mean power in one coefficient, for random noise of variance 1. */
static const float lowest_of_noise = 0.58F;
/* There is one as a coefficient exceeds its band's median by these factors... */
static const double faintest_peak = 2.5, clear_peak = 4.25;
/* ...as the median square exceeds the lowest by less than these... */
static const double uneven = 3, even = 2;
/* ...and as the rest of its band exceeds the noise by less than these. */
static const double textured = 1.95, plain = 1.3;
/* A wave leaks into many coefficients, so those then count that exceed the median by these. */
static const double faintest_leak = 1.4, clear_leak = 2.4;
/* It is at most this many times the random noise's variance, so a clean picture keeps its own. */
static const float strongest = 100;

typedef struct {
    int count;
    const DnSquare *squares[DN_SQUARES_MOST];
    float variances[DN_SQUARES_MOST]; /* Of the noise, where the spectrum is 1. */
} Evidence;

/* The whole squares that have noise at all. */
static void gather(const DnSampling *sampling, const DnProfile *profile, const DnNoiseMap *map,
                   int channel, Evidence *evidence)
{
    DnCurve curve;
    for (int k = 0; k < DN_KNOTS; k++)
        curve.knots[k] = (float)pow(profile->sigma * profile->curve[channel][k], 2);
    const float noise = (float)pow(dn_profile_channel_gain(profile, channel), 2), blank = 0.05F;
    evidence->count = 0;
    for (int s = 0; s < dn_sampling_squares(sampling); s++) {
        const DnSquare *const square = &sampling->squares[s];
        const float variance =
            fmaxf(map->variance[s], 0.5F) * dn_curve_at(&curve, square->reduced.mean[0]) + 1e-12F;
        float power = 0;
        for (int i = 1; i < DN_DCT_AREA; i++)
            power += square->power[channel][i] / DN_DCT_AREA;
        if (square->count < DN_SQUARE_BLOCKS || power < blank * noise * variance)
            continue;
        evidence->squares[evidence->count] = square;
        evidence->variances[evidence->count++] = variance;
    }
}

static float median_of_band(const DnBlockTables *tables, const float values[DN_DCT_AREA], int band)
{
    float members[DN_DCT_AREA];
    int count = 0;
    for (int i = 0; i < DN_DCT_AREA; i++)
        if (tables->bands[i] == band)
            members[count++] = values[i];
    return dn_quantile(members, count, 0.5);
}

static void measure_channel(const Evidence *evidence, const DnProfile *profile, int channel,
                            float pattern[DN_DCT_AREA])
{
    float lowest[DN_DCT_AREA], middle[DN_DCT_AREA];
    for (int i = 0; i < DN_DCT_AREA; i++) {
        const float assumed =
            (float)pow(dn_profile_spectrum_at(profile, channel, dn_dct_frequency(i)), 2) + 1e-8F;
        float ratios[DN_SQUARES_MOST];
        for (int s = 0; s < evidence->count; s++)
            ratios[s] =
                evidence->squares[s]->power[channel][i] / evidence->variances[s] / assumed + 1e-6F;
        lowest[i] = dn_quantile(ratios, evidence->count, lowest_share);
        middle[i] = ratios[evidence->count / 2];
    }
    const DnBlockTables tables = dn_block_tables();
    double odds = 0;
    /* The lowest two bands have few coefficients, and hold much of the picture. */
    for (int band = 2; band < DN_BLOCK_BANDS; band++) {
        const float usual = fmaxf(median_of_band(&tables, lowest, band), lowest_of_noise);
        for (int i = 0; i < DN_DCT_AREA; i++) {
            if (tables.bands[i] != band)
                continue;
            const float peak = lowest[i] / usual;
            odds = fmax(odds, dn_ramp(peak, faintest_peak, clear_peak) *
                                  dn_ramp(middle[i] / lowest[i], uneven, even) *
                                  dn_ramp(usual / lowest_of_noise, textured, plain));
            pattern[i] = (float)dn_ramp(peak, faintest_leak, clear_leak) * fminf(peak, strongest);
        }
    }
    for (int i = 0; i < DN_DCT_AREA; i++)
        pattern[i] *= (float)odds;
}

void dn_pattern_measure(const DnSampling *sampling, const DnProfile *profile, DnNoiseMap *map)
{
    for (int c = 0; c < sampling->colours; c++) {
        Evidence evidence;
        gather(sampling, profile, map, c, &evidence);
        if (evidence.count >= FEWEST_SQUARES)
            measure_channel(&evidence, profile, c, map->pattern[c]);
    }
}
