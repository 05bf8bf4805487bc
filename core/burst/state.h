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
    float trust[DN_DCT_AREA]; /* From 0 to 1, at each frequency; less where it is blurred. */
    bool blurred;             /* So much that its differences are not noise alone. */
    bool resembles;           /* Its picture is the reference's, once it is aligned. */
    bool used;                /* False for the reference too. */
} DnAlignedFrame;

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
    float leniency;       /* So many times that variance still counts as noise. */
    float usual_variance; /* Of the merged picture, over a frame's. */
    DnBurstSummary summary;
};

#endif
