/* The contracts of the kernels that merge a burst. Patches are packed, DN_DCT by DN_DCT. */
#ifndef DN_KERNELS_MERGE_H
#define DN_KERNELS_MERGE_H

#include <stddef.h>

#include "core/base/basis.h"
#include "core/base/colour.h"

enum {
    DN_SHIFT_TAPS = 6,
    DN_TAPS_BEFORE = 2, /* Of those, before the pixel. */
};

typedef struct {
    float across[DN_SHIFT_TAPS], down[DN_SHIFT_TAPS];
} DnShiftTaps;

/* `in` is where the first pixel's first tap lies. */
typedef void DnShiftPatchFn(const DnShiftTaps *taps, const float *in, ptrdiff_t stride, float *out);

/* A frequency's energy is the square of a frame's difference from the reference, over what noise
 * gives. With t its mean over the 3 by 3 frequencies around, and T that over all of them, each in
 * the luma or the chroma, whichever is more, the frame's weight there is
 *
 *     trust / (1 + DN_FREQUENCY_DISTRUST (t - DN_FREQUENCY_TOLERANCE)
 *                + DN_PATCH_DISTRUST (T - DN_PATCH_TOLERANCE)^2)
 *
 * where a term under 0 counts as 0. These were chosen on simulated bursts of validation pictures.
 */
#define DN_FREQUENCY_TOLERANCE 1.6F
#define DN_FREQUENCY_DISTRUST 3.0F
#define DN_PATCH_TOLERANCE 1.15F
#define DN_PATCH_DISTRUST 100.0F

typedef struct {
    int channels;
    const float *differences[DN_CHANNELS];
    /* Each channel's squares times both of these are its energies. */
    const float *precision[DN_CHANNELS];
    float gains[DN_CHANNELS];
    const float *trust; /* At each frequency. */
    float share;        /* Of the patch, that the frame covers. Elsewhere the differences are 0. */
    /* For each frequency, the sum of the frames' weights times their shares; and then for each
     * channel, that of their weighted differences. */
    float *sums;
} DnMergedPatch;

/* The patch's mean is judged apart, since the light may change where nothing else does. One value
 * varies more than the mean of nine, so it counts for less. Among its neighbours it stands as 1. */
static inline float dn_merge_mean_energy(const DnMergedPatch *job, const float means[DN_CHANNELS])
{
    float most = 0;
    for (int c = 0; c < job->channels; c++)
        most = fmaxf(most, means[c] * means[c] * job->gains[c] * job->precision[c][0]);
    return most / 4;
}

/* `whole` is T without the mean's energy. */
static inline float dn_merge_patch_distrust(const DnMergedPatch *job,
                                            const float means[DN_CHANNELS], float whole)
{
    const float excess =
        fmaxf(whole + dn_merge_mean_energy(job, means) / DN_DCT_AREA - DN_PATCH_TOLERANCE, 0);
    return DN_PATCH_DISTRUST * excess * excess;
}

/* Adds a frame to the sums, and returns its mean weight times its share. */
typedef float DnMergePatchFn(const DnMergedPatch *job);

/* From those sums, what one channel of the reference's patch changes by. */
typedef void DnFinishPatchFn(const float *weights, const float *sums, float *out);

#endif
