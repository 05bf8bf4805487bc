#include "core/noise/toned.h"

#include <stdlib.h>

#include "core/base/maths.h"

enum {
    FEWEST_BLOCKS = 32,
};

/* In 8-bit levels. Three in four blocks of a toned picture are nearer than this in colour to the
 * next brighter one. Chosen on the sweep. */
static const float toned_scatter = 2;

typedef struct {
    float brightness, colour[2];
} Tone;

static int by_brightness(const void *a, const void *b)
{
    return dn_compare_floats(&((const Tone *)a)->brightness, &((const Tone *)b)->brightness);
}

/* `tones` and `steps` have room for each block. */
static bool is_toned(const DnSampling *sampling, Tone *tones, float *steps)
{
    for (int i = 0; i < sampling->count; i++) {
        const DnBlock *const block = &sampling->blocks[i];
        tones[i] = (Tone){block->brightness, {block->colour[0], block->colour[1]}};
    }
    qsort(tones, sampling->count, sizeof *tones, by_brightness);
    for (int i = 1; i < sampling->count; i++)
        steps[i - 1] = DN_LEVELS * dn_block_shading_scale(tones[i].brightness / DN_ROOT_THIRD) *
                       hypotf(tones[i].colour[0] - tones[i - 1].colour[0],
                              tones[i].colour[1] - tones[i - 1].colour[1]);
    const float scatter = dn_quantile(steps, sampling->count - 1, 0.75);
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

/* From 0 to 1, how far coloured light has turned the luma from video luma. */
static double coloured_light(const DnSampling *sampling)
{
    return dn_ramp(dn_tint_from_video_luma(sampling->encoding), 0.2, 0.6);
}

static DnStatus estimate_without_colour(const DnSampling *sampling, DnEstimate *estimate)
{
    DnSampling grey = *sampling;
    grey.blocks = malloc(grey.count * sizeof *grey.blocks);
    if (!grey.blocks)
        return DN_ERROR_MEMORY;
    const double coloured = coloured_light(sampling);
    for (int i = 0; i < grey.count; i++) {
        DnBlock *const block = &grey.blocks[i];
        *block = dn_block_without_colour(&sampling->blocks[i]);
        /* Unless the block is dark, what is clipped at black is a channel that has no light. */
        block->black *= (float)(1 - coloured * dn_ramp(block->brightness, 0.05, 0.15));
    }
    const DnStatus status = dn_estimate(&grey, estimate);
    free(grey.blocks);
    return status;
}

/* Under one coloured lamp the lit channels hold all the detail, so the sampling's luma stays. The
 * noise goes together between the channels as the blocks' finest octave does. `room` is for a
 * number from each block. */
static void keep_lit_luma(const DnSampling *sampling, float *room, DnProfile *profile)
{
    const double coloured = coloured_light(sampling);
    for (int i = 0; i < 2; i++)
        profile->tint[i] += coloured * (sampling->encoding.tint[i] - profile->tint[i]);
    for (int c = 0; c < DN_CHANNELS; c++) {
        for (int i = 0; i < sampling->count; i++)
            room[i] = sampling->blocks[i].correlation[c][DN_OCTAVES - 1] / 2;
        profile->correlation[c] +=
            coloured * (dn_quantile(room, sampling->count, 0.5) - profile->correlation[c]);
    }
}

DnStatus dn_estimate_if_toned(const DnSampling *sampling, DnEstimate *estimate)
{
    if (sampling->colours == 1 || sampling->count < FEWEST_BLOCKS)
        return DN_OK;
    Tone *const tones = malloc(sampling->count * sizeof *tones);
    float *const steps = malloc(sampling->count * sizeof *steps);
    DnStatus status = tones && steps ? DN_OK : DN_ERROR_MEMORY;
    if (status == DN_OK && is_toned(sampling, tones, steps)) {
        keep_lit_luma(sampling, steps, &estimate->profile);
        DnEstimate grey;
        status = estimate_without_colour(sampling, &grey);
        if (status == DN_OK)
            raise_to(sampling, &grey, estimate);
    }
    free(tones);
    free(steps);
    return status;
}
