#include "core/noise/measure.h"

#include "core/base/maths.h"
#include "core/base/source.h"
#include "core/noise/cross_check.h"
#include "core/noise/profile_fit.h"
#include "core/noise/quiet.h"
#include "core/noise/toned.h"

enum {
    FEWEST_BLOCKS = 4,
    ENOUGH_BLOCKS = 16,
};

/* The estimator's own guess of its error, as a logarithm, from which it counts as unsure. */
static const double unsure_error = 0.3;

/* What an unsure level is multiplied by. Noise that stays can be removed later, and texture that is
 * gone cannot be put back. But no clean picture reads as very noisy. This is as little as keeps
 * the clean CBSD68 42 dB from itself; on the sweep, any of it is a loss. */
static double caution(double error, double sigma)
{
    const double most = 0.25, most_unsure = 0.36, texture_sigma = 6, noise_sigma = 8;
    return 1 - most * dn_ramp(error, unsure_error, most_unsure) *
                   dn_ramp(sigma, noise_sigma, texture_sigma);
}

/* For an area that has room for too few blocks: white noise, from the median difference between
 * neighbours along its longer side. Where even that is too little to go on, nothing is removed. */
static DnStatus measure_sliver(const DnLayer *layer, DnRect area, DnProfile *profile)
{
    enum {
        FEWEST = 32,
        SIDE = 64,
        MOST = SIDE * SIDE
    };
    const bool wide = area.width >= area.height;
    const int across = dn_min(wide ? area.height : area.width, SIDE);
    const int along = dn_min(wide ? area.width : area.height, MOST / across);
    const int width = wide ? along : across, height = wide ? across : along;
    const DnRect rect = {area.x + (area.width - width) / 2, area.y + (area.height - height) / 2,
                         width, height};
    DnSource source = {0};
    const DnStatus status = dn_source_read(&source, layer, rect, (DnEncoding){0});
    float bends[MOST];
    int count = 0;
    for (int i = 0; status == DN_OK && i < (along - 2) * across; i++) {
        const int x = rect.x + (wide ? i / across + 1 : i % across);
        const int y = rect.y + (wide ? i % across : i / across + 1);
        const uint8_t *const hole = dn_flag_at(&source.holes, x, y);
        const float *const luma = dn_at(&source.planes[0], x, y);
        const ptrdiff_t flag = wide ? 1 : source.holes.stride;
        const ptrdiff_t step = wide ? 1 : source.planes[0].stride;
        if (!(hole[-flag] | hole[0] | hole[flag]))
            bends[count++] = fabsf(luma[-step] - 2 * luma[0] + luma[step]);
    }
    dn_source_release(&source);
    const double median_of_unit_noise = 0.6745 * sqrt(6);
    *profile = dn_profile_white(
        count < FEWEST ? 0 : DN_LEVELS * dn_quantile(bends, count, 0.5) / median_of_unit_noise);
    return status;
}

/* The noise stays as it was measured at the area's own tones. */
static void adopt_curves(const DnSampling *sampling, const DnProfile *whole, DnProfile *profile)
{
    double squares = 0;
    for (int c = 0; c < DN_CHANNELS; c++) {
        const double scale = profile->sigma * dn_mean_of_curve(sampling, profile->curve[c], 0) /
                             (dn_mean_of_curve(sampling, whole->curve[c], 0) + 1e-9);
        for (int b = 0; b < DN_BANDS; b++)
            profile->spectrum[c][b] *= scale;
        for (int k = 0; k < DN_KNOTS; k++)
            profile->curve[c][k] = whole->curve[c][k];
        squares += pow(dn_profile_channel_gain(profile, c), 2) / DN_CHANNELS;
    }
    profile->sigma = fmin(fmax(sqrt(squares), DN_PROFILE_STEP), DN_SIGMA_MAX);
    for (int c = 0; c < DN_CHANNELS; c++)
        for (int b = 0; b < DN_BANDS; b++)
            profile->spectrum[c][b] /= profile->sigma;
    profile->highlights = whole->highlights;
}

DnStatus dn_measure_area(const DnLayer *layer, DnRect area, const DnProfile *whole,
                         DnMonitor monitor, DnMeasurement *measurement)
{
    *measurement = (DnMeasurement){.profile = dn_profile_white(0)};
    if (!dn_layer_contains(layer, area))
        return DN_ERROR_REGION;
    DnSampling sampling;
    DnEstimate estimate = {.profile = measurement->profile};
    DnStatus status = whole
                          ? dn_sampling(layer, area, dn_profile_encoding(whole), monitor, &sampling)
                          : dn_sampling_adapted(layer, area, monitor, &sampling);
    if (status == DN_OK)
        status = sampling.count >= FEWEST_BLOCKS ? dn_estimate_where_noisy(&sampling, &estimate)
                                                 : measure_sliver(layer, area, &estimate.profile);
    if (status == DN_OK)
        status = dn_estimate_if_toned(&sampling, &estimate);
    measurement->profile = estimate.profile;
    measurement->map = estimate.map;
    bool agrees = true;
    if (status == DN_OK && sampling.count >= FEWEST_BLOCKS)
        status = dn_cross_check(&sampling, &measurement->map, &measurement->profile, &agrees);
    if (status == DN_OK && whole && sampling.count >= FEWEST_BLOCKS)
        adopt_curves(&sampling, whole, &measurement->profile);
    measurement->profile.sigma *= caution(estimate.error, measurement->profile.sigma);
    measurement->certainty = sampling.count < ENOUGH_BLOCKS             ? DN_UNSURE_SMALL
                             : estimate.error > unsure_error || !agrees ? DN_UNSURE_TEXTURE
                                                                        : DN_SURE;
    measurement->profile.unsure = measurement->certainty != DN_SURE;
    measurement->map.across = (float)measurement->map.columns / (float)area.width;
    measurement->map.down = (float)measurement->map.rows / (float)area.height;
    dn_sampling_release(&sampling);
    dn_profile_round(&measurement->profile);
    measurement->map.sigma = (float)measurement->profile.sigma;
    return status;
}

DnStatus dn_measure(const DnLayer *layer, DnMonitor monitor, DnMeasurement *measurement)
{
    return dn_measure_area(layer, (DnRect){0, 0, layer->width, layer->height}, NULL, monitor,
                           measurement);
}

DnProfile dn_profile_in_use(const DnProfile *profile, const DnSettings *settings)
{
    DnProfile used =
        settings->noise_model == DN_NOISE_WHITE ? dn_profile_white(profile->sigma) : *profile;
    if (settings->sigma > 0)
        used.sigma = settings->sigma;
    used.unsure = settings->sigma > 0 ? 0 : profile->unsure;
    dn_profile_round(&used);
    return used;
}
