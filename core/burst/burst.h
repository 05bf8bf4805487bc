/* Merges the frames of a burst into the picture that one of them, the reference, would be with less
 * noise. docs/method.md gives the steps.
 *
 * On one processor, a pixel comes out bit for bit the same for any region and thread count. */
#ifndef DN_BURST_H
#define DN_BURST_H

#include "core/burst/job.h"

/* Aligns the frames and measures their noise. The burst borrows them. */
DnStatus dn_burst_new(const DnBurstJob *job, DnBurst **burst);
void dn_burst_free(DnBurst *burst);

const DnBurstSummary *dn_burst_summary(const DnBurst *burst);

/* Sets `factors`, which cover the region, to what multiplies the variance of the summary's noise.
 * Release them whatever this returns. */
DnStatus dn_burst_render(const DnBurst *burst, const DnRenderJob *job, DnNoiseFactors *factors);

/* How many frames counted where the factor is this. */
float dn_burst_frames_at(const DnBurst *burst, float factor);

#endif
