/* Merges the frames of a burst into the picture that one of them, the reference, would be with less
 * noise. docs/method.md gives the steps.
 *
 * On one processor, a pixel comes out bit for bit the same for any region and thread count. */
#ifndef DN_BURST_H
#define DN_BURST_H

#include "core/base/settings.h"
#include "core/kernels/cpu.h"
#include "core/noise/measure.h"

enum {
    DN_FRAMES_MAX = 64,
    DN_SHARPEST = -1,
};

/* All have the same colours. Any thread may read them, and several at once. */
typedef struct {
    DnLayer layer;
    int x, y; /* Where it lies among the others, before it is aligned. */
} DnFrame;

typedef struct {
    const DnFrame *frames;
    int count;
    int reference; /* An index, or DN_SHARPEST. */
    bool align;
    const DnProfile *profile; /* Of one frame. NULL measures it. */
    double sigma;             /* Above 0, it replaces the profile's. */
    int threads;              /* 0 leaves the choice to OpenMP. */
    DnCpu cpu;
    DnMonitor monitor; /* Called as dn_denoise calls it. */
} DnBurstJob;

typedef struct DnBurst DnBurst;

/* Aligns the frames and measures their noise. The burst borrows them. */
DnStatus dn_burst_new(const DnBurstJob *job, DnBurst **burst);
void dn_burst_free(DnBurst *burst);

/* From a sample of the picture. */
typedef struct {
    int reference;
    /* How much each frame counts, from 0 to 1. One that does not match is left out, and has 0. */
    float shares[DN_FRAMES_MAX];
    double frame_sigma;
    DnMeasurement left; /* The noise that merging leaves, for the denoiser. */
} DnBurstSummary;

const DnBurstSummary *dn_burst_summary(const DnBurst *burst);

typedef struct {
    DnRect region;              /* Of the reference. */
    const DnSettings *settings; /* For the noise that merging leaves. NULL keeps it. */
    /* As in a DnJob. The pixels have the reference's layout and its alpha. */
    DnWriteFn *write;
    void *write_user;
    DnMonitor monitor;
    int threads;
} DnRenderJob;

/* Sets `factors`, which cover the region, to what multiplies the variance of the summary's noise.
 * Release them whatever this returns. */
DnStatus dn_burst_render(const DnBurst *burst, const DnRenderJob *job, DnNoiseFactors *factors);

/* How many frames counted where the factor is this. */
float dn_burst_frames_at(const DnBurst *burst, float factor);

#endif
