/* Changes of colour and tone. Each takes its own copy of the random stream, so that a photograph
 * and its truth can be changed alike. */
#ifndef TOOLS_GRADING_H
#define TOOLS_GRADING_H

#include "tools/simulator/camera.h"

/* The colour of the light, and how that and its strength change across the scene. */
void grading_light(const Camera *camera, Picture *scene, Random random);

/* A matrix on the colours, and then a curve on each channel. */
void grading_apply(const Camera *camera, Picture *picture, Random random);

#endif
