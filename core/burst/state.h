/* What is known of a burst once it is prepared. */
#ifndef DN_BURST_STATE_H
#define DN_BURST_STATE_H

#include "core/burst/flow.h"
#include "core/burst/job.h"
#include "core/burst/tones.h"
#include "core/kernels/kernels.h"

typedef struct {
    DnFrame frame;
    DnFlow flow;
    DnTones tones;
    /* From 0 to 1, at each frequency. Less if it is blurred, noisier, or shares its noise. */
    float trust[DN_DCT_AREA];
    float variance; /* Of its noise in the reference's tones, over the reference's. */
    bool copy;      /* Most of its noise is the reference's. */
    bool blurred;   /* So much that its differences are not noise alone. */
    bool resembles; /* Its picture is the reference's, once it is aligned. */
    bool used;      /* False for the reference too. */
} DnAlignedFrame;

enum {
    /* The reference's patches are classed by their contrast, each step with 4 times the variance,
     * and within that by their tone. */
    DN_CONTRASTS = 5,
    DN_TONES = 4,
    DN_CLASSES = DN_CONTRASTS * DN_TONES,
};

struct DnBurst {
    DnAlignedFrame frames[DN_FRAMES_MAX];
    int count;
    DnLayer reference;
    DnCpu cpu;
    DnKernels kernels;
    DnMeasurement noise; /* Of one frame. */
    /* The variance of a difference between two frames is the map's times the curve's, over this. */
    float precision[DN_CHANNELS][DN_DCT_AREA];
    DnCurve curves[DN_CHANNELS];
    float pixel_precision; /* The same for one frame's luma, over all frequencies. */
    /* For each class, the `precision` of the greatest difference that counts as noise. */
    float tolerated[DN_CLASSES][DN_CHANNELS][DN_DCT_AREA];
    float leniency[DN_CLASSES]; /* How many times the noise's variance that difference has. */
    float usual_variance;       /* Of the merged picture, over a frame's. */
    DnBurstSummary summary;
};

#endif
