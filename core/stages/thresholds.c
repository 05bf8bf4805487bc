#include "core/stages/thresholds.h"

#include "core/noise/spectrum.h"

/* Keeps the precisions finite. Its root is 1/400 of an 8-bit level. */
static const double least_variance = 1e-10;

static DnCurve variance_curve(const DnProfile *profile, int channel)
{
    DnCurve curve;
    for (int k = 0; k < DN_KNOTS; k++)
        curve.knots[k] = (float)fmax(pow(profile->curve[channel][k], 2), 1e-4);
    return curve;
}

/* Scales the correlations, if need be, until they are those of a covariance with room to spare. */
static void plan_correlation(const double measured[DN_CHANNELS], float used[DN_CHANNELS])
{
    const double squares = pow(measured[0], 2) + pow(measured[1], 2) + pow(measured[2], 2);
    const double product = measured[0] * measured[1] * measured[2], least_determinant = 0.01;
    double scale = 0.99;
    while (1 - scale * scale * (squares - 2 * scale * product) < least_determinant)
        scale *= 0.99;
    for (int c = 0; c < DN_CHANNELS; c++)
        used[c] = (float)(scale * measured[c]);
}

static void plan_patch_luma(const DnAssumedNoise *noise, int reduction, DnPatchLuma *luma)
{
    const DnProfile *const profile = noise->profile;
    const double sigma = profile->sigma / DN_LEVELS;
    /* It fades with either strength, so that at 0 that part is left alone. */
    *luma = (DnPatchLuma){.share = (float)fmin(fmin(noise->sigma[0], noise->sigma[1]) / sigma, 1)};
    plan_correlation(profile->correlation, luma->correlation);
    for (int i = 1; i < DN_DCT_AREA; i++) {
        const bool low = i % DN_DCT < DN_LOW_FREQUENCIES && i / DN_DCT < DN_LOW_FREQUENCIES;
        double amplitudes[DN_CHANNELS];
        for (int c = 0; c < DN_CHANNELS; c++) {
            amplitudes[c] =
                dn_profile_spectrum_at(profile, c, dn_dct_frequency(i) / reduction) + 1e-3;
            luma->low_variance[c] +=
                low ? (float)(pow(sigma * amplitudes[c] / reduction, 2) + least_variance) : 0;
        }
        for (int c = 1; c < DN_CHANNELS; c++)
            luma->chroma_over_luma[c - 1][i] = (float)(amplitudes[c] / amplitudes[0]);
    }
}

void dn_thresholds_for_pass(const DnAssumedNoise *noise, const DnPassDesign *design,
                            DnDctPass *pass)
{
    pass->basis = dn_dct_basis_table();
    pass->soft = design->soft;
    pass->staggered = design->staggered;
    pass->reduction = design->reduction;
    pass->width = pass->height = 0;
    pass->channels = noise->colours;
    pass->patch_luma.share = 0;
    if (design->soft.constant != 0 && noise->colours == DN_CHANNELS && noise->profile->sigma > 0)
        plan_patch_luma(noise, design->reduction, &pass->patch_luma);
    pass->brightness_scale = dn_brightness_scale(noise->colours);
    for (int i = 0; i < DN_DCT; i++)
        pass->window[i] = (float)pow(sin(DN_PI * (i + 0.5) / DN_DCT), design->taper);
    for (int c = 0; c < noise->colours; c++) {
        pass->curves[c] = variance_curve(noise->profile, c);
        const double threshold = noise->sigma[c] * noise->threshold_scale *
                                 (c ? design->chroma : design->luma) / design->reduction;
        for (int i = 0; i < DN_DCT_AREA; i++) {
            const double frequency = dn_dct_frequency(i) / design->reduction;
            /* Blotches are at least 20 pixels from crest to crest, and speckle under 10. */
            const double more = c ? 1 + noise->blotch_boost * dn_ramp(frequency, 0.1, 0.05) : 1;
            const double variance =
                pow(threshold * more * dn_profile_spectrum_at(noise->profile, c, frequency), 2) *
                (design->reduction == 1 ? 1 + noise->map->pattern[c][i] : 1);
            pass->precision[c][i] = (float)(1 / fmax(variance, least_variance));
        }
    }
}

void dn_thresholds_for_transform(const DnAssumedNoise *noise, int channel,
                                 const DnTransform *transform, DnLearnedThresholds *thresholds)
{
    thresholds->curve = variance_curve(noise->profile, channel);
    dn_spectrum_variances(noise->profile, channel, noise->map->pattern[channel], transform,
                          thresholds->limit);
    const double lambda = DN_LAMBDA * noise->sigma[channel] * noise->threshold_scale;
    for (int j = 0; j < transform->size * transform->size; j++)
        thresholds->limit[j] *= (float)(lambda * lambda);
}
