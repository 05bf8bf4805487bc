#include "core/stages/thresholds.h"

#include "core/noise/spectrum.h"

static DnCurve variance_curve(const DnProfile *profile, int channel)
{
    DnCurve curve;
    for (int k = 0; k < DN_KNOTS; k++)
        curve.knots[k] = (float)fmax(pow(profile->curve[channel][k], 2), 1e-4);
    return curve;
}

void dn_thresholds_for_pass(const DnAssumedNoise *noise, const DnPassDesign *design,
                            DnDctPass *pass)
{
    /* Keeps the precisions finite. Its root is 1/400 of an 8-bit level. */
    const double least_variance = 1e-10;
    pass->basis = dn_dct_basis_table();
    pass->soft = design->soft;
    pass->reduction = design->reduction;
    pass->width = pass->height = 0;
    pass->channels = noise->colours;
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
                pow(threshold * more * dn_profile_spectrum_at(noise->profile, c, frequency), 2);
            pass->precision[c][i] = (float)(1 / fmax(variance, least_variance));
        }
    }
}

void dn_thresholds_for_transform(const DnAssumedNoise *noise, int channel,
                                 const DnTransform *transform, DnLearnedThresholds *thresholds)
{
    thresholds->curve = variance_curve(noise->profile, channel);
    dn_spectrum_variances(noise->profile, channel, transform, thresholds->limit);
    const double lambda = DN_LAMBDA * noise->sigma[channel] * noise->threshold_scale;
    for (int j = 0; j < transform->size * transform->size; j++)
        thresholds->limit[j] *= (float)(lambda * lambda);
}
