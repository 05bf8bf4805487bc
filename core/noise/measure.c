#include "core/noise/measure.h"

#include "core/base/maths.h"
#include "core/base/source.h"
#include "core/noise/estimator.h"
#include "core/noise/pattern.h"
#include "core/noise/plain_area.h"

enum {
    FEWEST_BLOCKS = 4,
    ENOUGH_BLOCKS = 16,
};

/* The estimator's probability of going wrong, from which it counts as unsure. Chosen on the sweep.
 */
static const float unsure_risk = 0.17F;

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

static void finish(DnMeasurement *measurement)
{
    measurement->profile.unsure = measurement->certainty != DN_SURE;
    dn_profile_round(&measurement->profile);
    measurement->map.sigma = (float)measurement->profile.sigma;
}

DnStatus dn_measure(const DnLayer *layer, DnMonitor monitor, DnMeasurement *measurement)
{
    *measurement = (DnMeasurement){.profile = dn_profile_white(0)};
    const DnRect whole = dn_layer_rect(layer);
    if (!dn_layer_contains(layer, whole))
        return DN_ERROR_REGION;
    DnSampling sampling;
    DnEstimate estimate = {0};
    DnNoiseMap *const map = &measurement->map;
    DnStatus status = dn_sampling(layer, whole, NULL, monitor, &sampling);
    if (status == DN_OK && sampling.count < FEWEST_BLOCKS) {
        status = measure_sliver(layer, whole, &measurement->profile);
    } else if (status == DN_OK) {
        status = dn_estimate(&sampling, &estimate, map);
        measurement->profile = dn_fit_profile(&sampling, &estimate);
        dn_pattern_measure(&sampling, &measurement->profile, map);
    }
    map->across = (float)map->columns / (float)whole.width;
    map->down = (float)map->rows / (float)whole.height;
    measurement->risk = estimate.risk;
    measurement->certainty = sampling.count < ENOUGH_BLOCKS ? DN_UNSURE_SMALL
                             : estimate.risk > unsure_risk  ? DN_UNSURE_TEXTURE
                                                            : DN_SURE;
    dn_sampling_release(&sampling);
    finish(measurement);
    return status;
}

DnStatus dn_measure_plain_area(const DnLayer *layer, DnRect area, const DnProfile *whole,
                               DnMonitor monitor, DnMeasurement *measurement)
{
    *measurement = (DnMeasurement){.profile = dn_profile_white(0)};
    if (!dn_layer_contains(layer, area))
        return DN_ERROR_REGION;
    const DnEncoding encoding = dn_profile_encoding(whole);
    DnSampling sampling;
    DnStatus status = dn_sampling(layer, area, &encoding, monitor, &sampling);
    if (status == DN_OK && sampling.count < FEWEST_BLOCKS) {
        measurement->certainty = DN_UNSURE_SMALL;
        status = measure_sliver(layer, area, &measurement->profile);
    } else if (status == DN_OK) {
        measurement->profile = dn_plain_area_profile(&sampling, whole);
    }
    dn_sampling_release(&sampling);
    finish(measurement);
    return status;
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
