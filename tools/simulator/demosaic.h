/* From Bayer's mosaic to three colours at every site. */
#ifndef TOOLS_DEMOSAIC_H
#define TOOLS_DEMOSAIC_H

#include "tools/simulator/camera.h"

/* 0 is red, 1 green and 2 blue. */
static inline int mosaic_colour(int x, int y)
{
    return (x & 1) + (y & 1);
}

Picture *demosaic(const Picture *mosaic, Demosaic method);

#endif
