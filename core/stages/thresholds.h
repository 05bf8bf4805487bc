/* A noise profile, turned into the thresholds of the sliding DCT and of DCT2net. */
#ifndef DN_THRESHOLDS_H
#define DN_THRESHOLDS_H

#include "core/kernels/kernels.h"
#include "core/models/transform.h"
#include "core/noise/profile.h"

/* The noise that a stage is to remove. */
typedef struct {
    const DnProfile *profile;
    int colours;
    double sigma[DN_CHANNELS]; /* Where spectrum and curve are 1, with white at 1. */
    double threshold_scale;    /* A factor on all of it. */
    const DnNoiseMap *map;     /* For its pattern. */
    double blotch_boost;       /* Less 1, a further factor on the chroma's lowest frequencies. */
} DnAssumedNoise;

typedef struct {
    int reduction;
    bool staggered;
    float taper;        /* The window is a sine to this power; 0 is the paper's flat one. */
    float luma, chroma; /* Thresholds, in standard deviations of the noise. */
    DnSoftShrinkage soft;
} DnPassDesign;

/* Leaves the layer's borders out of account. */
void dn_thresholds_for_pass(const DnAssumedNoise *noise, const DnPassDesign *design,
                            DnDctPass *pass);

/* lambda = 3 sigma sqrt(a C a / a a), as in training: the paper's 3 sigma for white noise. */
void dn_thresholds_for_transform(const DnAssumedNoise *noise, int channel,
                                 const DnTransform *transform, DnLearnedThresholds *thresholds);

#endif
