#include "core/noise/toned.h"

#include <stdlib.h>

#include "core/base/maths.h"

enum {
    FEWEST_BLOCKS = 32,
};

/* In 8-bit levels. Three in four blocks of a toned picture are nearer than this in colour to the
 * next brighter one. Chosen on the sweep. */
static const float toned_scatter = 2;

static int by_brightness(const void *a, const void *b)
{
    return dn_compare_floats(&((const DnBlock *)a)->brightness, &((const DnBlock *)b)->brightness);
}

/* It sorts the blocks. */
static bool is_toned(DnBlock *blocks, int count, float *steps)
{
    qsort(blocks, count, sizeof *blocks, by_brightness);
    for (int i = 1; i < count; i++)
        steps[i - 1] = DN_LEVELS * dn_block_shading_scale(blocks[i].brightness / DN_ROOT_THIRD) *
                       hypotf(blocks[i].colour[0] - blocks[i - 1].colour[0],
                              blocks[i].colour[1] - blocks[i - 1].colour[1]);
    const float scatter = dn_quantile(steps, count - 1, 0.75);
    return scatter > 0 && scatter < toned_scatter;
}

static void raise_to(const DnSampling *sampling, const DnEstimate *grey, DnEstimate *estimate)
{
    DnProfile *const profile = &estimate->profile;
    const double ratio =
        grey->profile.sigma * dn_mean_of_curve(sampling, grey->profile.curve[0], 0) /
        (profile->sigma * dn_mean_of_curve(sampling, profile->curve[0], 0) + 1e-12);
    const double before = dn_profile_channel_gain(profile, 0);
    const double rise = ratio * dn_profile_channel_gain(&grey->profile, 0) / before;
    if (rise <= 1)
        return;
    for (int b = 0; b < DN_BANDS; b++) {
        const double factor =
            ratio * grey->profile.spectrum[0][b] / (profile->spectrum[0][b] + 1e-9);
        for (int c = 0; c < DN_CHANNELS; c++)
            profile->spectrum[c][b] *= factor;
    }
    dn_profile_move_into_sigma(profile, rise);
    estimate->error = grey->error;
}

DnStatus dn_estimate_if_toned(const DnSampling *sampling, DnEstimate *estimate)
{
    if (sampling->colours == 1 || sampling->count < FEWEST_BLOCKS)
        return DN_OK;
    DnSampling grey = *sampling;
    grey.blocks = malloc(grey.count * sizeof *grey.blocks);
    float *const steps = malloc(grey.count * sizeof *steps);
    DnStatus status = grey.blocks && steps ? DN_OK : DN_ERROR_MEMORY;
    for (int i = 0; status == DN_OK && i < grey.count; i++)
        grey.blocks[i] = sampling->blocks[i];
    if (status == DN_OK && is_toned(grey.blocks, grey.count, steps)) {
        for (int i = 0; i < grey.count; i++)
            grey.blocks[i] = dn_block_without_colour(&sampling->blocks[i]);
        DnEstimate second;
        status = dn_estimate(&grey, &second);
        if (status == DN_OK)
            raise_to(sampling, &second, estimate);
    }
    free(grey.blocks);
    free(steps);
    return status;
}
