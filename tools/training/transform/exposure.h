/* Training pictures with a camera's noise, from the simulator. */
#ifndef TOOLS_EXPOSURE_H
#define TOOLS_EXPOSURE_H

#include "tools/common/picture.h"

/* The luma of a simulated photograph. Its noise is made even, since the plug-in's thresholds follow
 * brightness and place, and the trainer's do not. */
typedef struct {
    Picture *truth, *noise;
    float sigma; /* In 8-bit levels. */
    /* Between pixels [dy][dx] apart, averaged over the flips and turns. */
    float correlation[DN_PATCH_MAX][DN_PATCH_MAX];
} Exposure;

Exposure *exposure_new(const Picture *source, int side, Random *random);
void exposure_free(void *exposure);

/* Of a patch's noise over sigma squared, as a Sample holds it. */
void exposure_covariance(const Exposure *exposure, int size, float *covariance);

#endif
