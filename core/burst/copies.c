#include "core/burst/copies.h"

#include "core/burst/samples.h"

enum {
    /* Of each sampled patch, a few of the luma's middle frequencies are compared. */
    FIRST = 2,
    SIDE = 3,
    VALUES = SIDE * SIDE,
    FEWEST_PATCHES = 8,
};

/* Two frames share no noise if they differ by this much of what a frame's noise gives. A sensor's
 * fixed pattern is in every frame. */
static const float independent_energy = 0.35F;

/* A frame's differences from the reference, over the noise's amplitude. */
typedef struct {
    float values[DN_SAMPLED_PATCHES_MAX][VALUES];
    float own[DN_SAMPLED_PATCHES_MAX]; /* The reference's energy; 0 unless both cover the patch. */
} Differences;

static void add_patch(void *user, const DnBurst *burst, const DnPatchSample *patch)
{
    Differences *const differences = user;
    float own = 0;
    for (int k = 0; k < VALUES; k++) {
        const int i = (FIRST + k / SIDE) * DN_DCT + FIRST + k % SIDE;
        const float unit = sqrtf(patch->gains[0] * burst->precision[0][i]);
        differences->values[patch->index][k] = unit * patch->differences[0][i];
        own += 2 * powf(unit * patch->luma[i], 2) / VALUES;
    }
    differences->own[patch->index] = own;
}

/* The profile may be too high, but the noise is no more than the plainest patches hold. */
static float noise_energy(const Differences *differences)
{
    const float fifth_of_noise = 0.6F; /* The quantile of a mean of VALUES squares. */
    float energies[DN_SAMPLED_PATCHES_MAX];
    int count = 0;
    for (int p = 0; p < DN_SAMPLED_PATCHES_MAX; p++)
        if (differences->own[p] > 0)
            energies[count++] = differences->own[p];
    return count ? fminf(dn_quantile(energies, count, 0.2) / fifth_of_noise, 1) : 1;
}

/* From 0 to 1. `b` is NULL for the reference. */
static float shared_noise(const Differences *a, const Differences *b)
{
    const float independent = independent_energy * noise_energy(a);
    float energies[DN_SAMPLED_PATCHES_MAX];
    int count = 0;
    for (int p = 0; p < DN_SAMPLED_PATCHES_MAX; p++) {
        if (a->own[p] <= independent || (b && b->own[p] <= independent))
            continue;
        energies[count] = 0;
        for (int k = 0; k < VALUES; k++) {
            const float difference = a->values[p][k] - (b ? b->values[p][k] : 0);
            energies[count] += difference * difference / VALUES;
        }
        count++;
    }
    return count < FEWEST_PATCHES ? 0
                                  : fmaxf(1 - dn_quantile(energies, count, 0.5) / independent, 0);
}

DnStatus dn_burst_weigh_copies(DnBurst *burst, DnTeam *team)
{
    Differences *const all = calloc(burst->count, sizeof *all);
    if (!all)
        return DN_ERROR_MEMORY;
    DnPatchReader reader = {.burst = burst};
    for (int i = 0; i < burst->count && dn_team_advance(team, 0) == DN_OK; i++)
        if (burst->frames[i].used)
            dn_team_stop(team, dn_sample_patches(&reader, &burst->frames[i], add_patch, &all[i]));
    dn_patches_release(&reader);
    for (int i = 0; i < burst->count && dn_team_advance(team, 0) == DN_OK; i++) {
        DnAlignedFrame *const frame = &burst->frames[i];
        float copies = 1;
        for (int k = 0; k < burst->count; k++)
            copies += k == i ? 0 : shared_noise(&all[i], &all[k]);
        const float shared = shared_noise(&all[i], NULL);
        frame->copy = shared > 0.5F;
        for (int k = 0; k < DN_DCT_AREA; k++)
            frame->trust[k] *= fmaxf((1 - shared) / copies, 0.005F / (float)burst->count);
    }
    free(all);
    return team->status;
}
