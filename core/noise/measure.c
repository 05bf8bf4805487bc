#include "core/noise/measure.h"

#include <stdlib.h>

#include "core/base/maths.h"
#include "core/base/source.h"
#include "core/noise/estimate.h"

static int compare_floats(const void *a, const void *b)
{
    const float first = *(const float *)a, second = *(const float *)b;
    return (first > second) - (first < second);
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
    const DnStatus status = dn_source_read(&source, layer, rect, DN_LUMA_MEAN);
    float bends[MOST];
    size_t count = 0;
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
    qsort(bends, count, sizeof *bends, compare_floats);
    const double median_of_unit_noise = 0.6745 * sqrt(6);
    *profile =
        dn_profile_white(count < FEWEST ? 0 : DN_LEVELS * bends[count / 2] / median_of_unit_noise);
    return status;
}

DnStatus dn_measure(const DnLayer *layer, DnRect area, DnMonitor monitor, DnProfile *profile)
{
    if (!dn_layer_contains(layer, area))
        return DN_ERROR_REGION;
    DnSurvey survey;
    DnStatus status = dn_survey(layer, area, monitor, &survey);
    /* Among nothing but flat graphics, a few busy blocks are more graphics. */
    const size_t flat_for_each_busy = 30;
    *profile = dn_profile_white(0);
    if (status == DN_OK && survey.count * flat_for_each_busy >= survey.flat_count)
        status = survey.count >= DN_FEWEST_BLOCKS ? dn_estimate(&survey, profile)
                                                  : measure_sliver(layer, area, profile);
    free(survey.blocks);
    profile->sigma = fmin(profile->sigma, DN_SIGMA_MAX);
    dn_profile_round(profile);
    return status;
}

DnProfile dn_profile_in_use(const DnProfile *profile, const DnSettings *settings)
{
    DnProfile used =
        settings->noise_model == DN_NOISE_WHITE ? dn_profile_white(profile->sigma) : *profile;
    if (settings->sigma > 0)
        used.sigma = settings->sigma;
    dn_profile_round(&used);
    return used;
}

DnStatus dn_profile_obtain(const DnLayer *layer, const DnSettings *settings, const char *text,
                           DnMonitor monitor, DnProfile *profile)
{
    DnProfile found = dn_profile_white(0);
    DnStatus status = DN_OK;
    if (text && *text)
        status = dn_profile_parse(text, &found);
    else if (settings->noise_model == DN_NOISE_CAMERA || settings->sigma == 0)
        status = dn_measure(layer, (DnRect){0, 0, layer->width, layer->height}, monitor, &found);
    if (status == DN_OK)
        *profile = dn_profile_in_use(&found, settings);
    return status;
}
