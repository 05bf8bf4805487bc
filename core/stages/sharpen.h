/* Steepens the edges that stood above the noise: an unsharp mask on the denoised luma, held within
 * the values nearby so that it draws no halo. */
#ifndef DN_SHARPEN_H
#define DN_SHARPEN_H

#include "core/base/settings.h"
#include "core/kernels/scratch.h"
#include "core/noise/profile.h"

enum {
    DN_SHARPEN_REACH = 6,
};

typedef struct {
    float amount;
    float brightness_scale;
    DnCurve variances; /* Of the faintest step that is steepened at all. */
} DnSharpenPlan;

DnSharpenPlan dn_sharpen_plan(const DnProfile *profile, const DnSettings *settings, int colours);

/* Sets `rect` of `added` to what the luma gains. `noisy` and `removed` cover DN_SHARPEN_REACH more.
 * Returns false when memory is short. */
bool dn_sharpen(const DnSharpenPlan *plan, const DnNoiseMap *map, const DnPlane *noisy,
                const DnPlane *removed, DnRect rect, DnPlane *added, DnScratch scratch);

#endif
