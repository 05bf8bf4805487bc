#include "core/noise/cross_check.h"

#include "core/noise/spectrum.h"

enum {
    FEWEST_BLOCKS = 16,
    FIRST_BAND = 3, /* Of the profile. Coarser ones are mostly picture. */
};

/* These are set by judgement, not tuned. A block with less than this amplitude, in levels, or with
 * more of it clipped, says nothing about the noise. */
static const float blank_amplitude = 0.3F, most_clipped = 0.3F;
/* As logarithms. There cannot be more noise than the usual block holds; and it is doubtful that
 * there is much less than the quietest hold, if they are as even as noise is. */
static const float least_usual_excess = -0.25F, most_quiet_excess = 1.5F;
static const float noise_kurtosis = 0.1F;
static const double quiet_share = 0.15;

/* The logarithm of the block's luma over its estimated noise, in the mean of the bands' powers. */
static float excess_of(const DnSampling *sampling, const DnProfile *profile, const DnBlock *block,
                       float place, float *amplitude)
{
    DnCurve curve;
    for (int k = 0; k < DN_KNOTS; k++)
        curve.knots[k] = (float)pow(profile->sigma * profile->curve[0][k], 2);
    double held = 0, noise = 1e-12, weights = 0;
    for (int b = FIRST_BAND; b < DN_BANDS; b++) {
        const double weight = dn_band_frequency(b);
        held += weight * expf(4 * (block->level + block->shape[0][b + DN_BLOCK_BANDS - DN_BANDS]));
        noise += weight * pow(profile->spectrum[0][b], 2);
        weights += weight;
    }
    /* A grey layer's blocks are described as three equal channels. */
    noise *= (sampling->colours == 1 ? 3.0F : 1) * place * dn_curve_at(&curve, block->brightness);
    *amplitude = (float)sqrt(held / weights);
    return (float)log(held / (noise + 1e-12)) / 2;
}

static double total_gain(const DnProfile *profile)
{
    double squares = 1e-12;
    for (int c = 0; c < DN_CHANNELS; c++)
        squares += pow(dn_profile_channel_gain(profile, c), 2);
    return sqrt(squares);
}

/* A black-and-white picture has no chroma noise, though none was smoothed away. */
static bool has_colour(const DnSampling *sampling)
{
    const float rounding = 1e-4F;
    for (int i = 0; i < sampling->count; i++)
        if (hypotf(sampling->blocks[i].colour[0], sampling->blocks[i].colour[1]) > rounding)
            return true;
    return false;
}

/* Fine chroma is nearly all noise, and so confirms the luma's level. Where it has been smoothed
 * away and the usual block is busy, texture is easily read as noise. Chosen on the sweep. */
static void lower_unconfirmed_luma(DnProfile *profile, float usual_excess)
{
    const double most = 0.22;
    const double doubt = dn_ramp(profile->processing, 0.05, 0.25) *
                         dn_ramp(dn_spectrum_fine_chroma(profile), 0.15, 0.07) *
                         dn_ramp(usual_excess, 0.15, 0.4);
    const double before = total_gain(profile);
    for (int b = 0; b < DN_BANDS; b++)
        profile->spectrum[0][b] *= 1 - most * doubt;
    dn_profile_move_into_sigma(profile, total_gain(profile) / before);
}

DnStatus dn_cross_check(const DnSampling *sampling, const DnNoiseMap *map, DnProfile *profile,
                        bool *agrees)
{
    float *const excesses = malloc(2 * (size_t)sampling->count * sizeof *excesses);
    if (!excesses)
        return DN_ERROR_MEMORY;
    float *const kurtoses = excesses + sampling->count;
    int count = 0;
    for (int i = 0; i < sampling->count; i++) {
        const DnBlock *const block = &sampling->blocks[i];
        float amplitude;
        excesses[count] =
            excess_of(sampling, profile, block, map->variance[sampling->cells[i]], &amplitude);
        kurtoses[count] = block->kurtosis[0];
        count += amplitude > blank_amplitude && block->black + block->white < most_clipped;
    }
    *agrees = true;
    if (count >= FEWEST_BLOCKS) {
        const float usual = dn_quantile(excesses, count, 0.5);
        if (usual < least_usual_excess)
            profile->sigma *= expf(usual - least_usual_excess);
        if (has_colour(sampling))
            lower_unconfirmed_luma(profile, usual);
        const bool overlooked = dn_quantile(excesses, count, quiet_share) > most_quiet_excess &&
                                dn_quantile(kurtoses, count, 0.3) < noise_kurtosis;
        *agrees = usual >= least_usual_excess && !overlooked;
    }
    free(excesses);
    return DN_OK;
}
