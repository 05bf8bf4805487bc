/* Film grain, and the other noise and faults that are simply added. */
#ifndef TOOLS_GRAIN_H
#define TOOLS_GRAIN_H

#include "tools/simulator/camera.h"

/* It takes grey too, and leaves alpha alone. */
void grain_add(const Camera *camera, Picture *picture, Random *random);

#endif
