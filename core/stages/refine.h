/* The learned second stage. It sees the hybrid's result and what that removed, and says what to
 * put back and what more to take.
 *
 * All that it sees and says is in units of s, the local root mean square of the removed noise. So
 * it works at any exposure, and where little was removed it can change little. */
#ifndef DN_REFINE_H
#define DN_REFINE_H

#include "core/noise/profile.h"
#include "core/stages/refine_network.h"
#include "core/stages/thresholds.h"

enum {
    DN_REFINE_REACH = 32,
    DN_SPECTRUM_INPUTS = 7,
};

/* What the stage knows of the noise. */
typedef struct {
    int colours;
    DnCurve variances[DN_CHANNELS]; /* Of a pixel, as measured. */
    float strengths[DN_CHANNELS];
    float colourfulness; /* From 0 for noise without colour to 1. */
    float spectrum[DN_SPECTRUM_INPUTS];
} DnRefinePlan;

void dn_refine_plan(const DnAssumedNoise *noise, DnRefinePlan *plan);

/* A plane for each channel, covering DN_REFINE_REACH more than is refined. */
typedef struct {
    const DnRefinePlan *plan;
    const DnNoiseMap *map;
    const DnPlane *noisy, *removed;
} DnRefineInput;

/* Sets the correction to add to the removed noise, in `rect` at least. */
DnStatus dn_refine(const DnRefineInput *input, DnRect rect, DnPlane *correction, DnScratch scratch);

/* For training: the network's inputs at each of `groups`, and s for each of their channels. */
bool dn_refine_describe(const DnRefineInput *input, DnRect groups, float *values, float *scales,
                        DnScratch scratch);

#endif
