/* What the functions of burst.h are given, and what they report. */
#ifndef DN_BURST_JOB_H
#define DN_BURST_JOB_H

#include <stdint.h>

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
    int reference;    /* An index, or DN_SHARPEST. */
    uint64_t skipped; /* A bit for each frame that is left out. The reference is not one. */
    bool align;
    const DnProfile *profile; /* Of one frame. NULL measures it. */
    double sigma;             /* Above 0, it replaces the profile's. */
    int threads;              /* 0 leaves the choice to OpenMP. */
    DnCpu cpu;
    DnMonitor monitor; /* Called as dn_denoise calls it. */
} DnBurstJob;

typedef struct DnBurst DnBurst;

/* From a sample of the picture. */
typedef struct {
    int reference;
    /* How much each frame counts, from 0 to 1. One that does not match is left out, and has 0. */
    float shares[DN_FRAMES_MAX];
    double frame_sigma;
    DnMeasurement left; /* The noise that merging leaves, for the denoiser. */
} DnBurstSummary;

typedef struct {
    DnRect region;              /* Of the reference. */
    const DnSettings *settings; /* For the noise that merging leaves. NULL keeps it. */
    /* As in a DnJob. The pixels have the reference's layout and its alpha. */
    DnWriteFn *write;
    void *write_user;
    DnMonitor monitor;
    int threads;
} DnRenderJob;

#endif
