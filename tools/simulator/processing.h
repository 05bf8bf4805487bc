/* What a camera does to a developed picture before it saves it. */
#ifndef TOOLS_PROCESSING_H
#define TOOLS_PROCESSING_H

#include "tools/simulator/camera.h"

/* Smooths and sharpens `picture`, whose luma has noise of deviation `noise`. */
void processing_apply(const Camera *camera, float noise, Picture *picture);

#endif
