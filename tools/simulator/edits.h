/* What happens to a photograph after the camera. */
#ifndef TOOLS_EDITS_H
#define TOOLS_EDITS_H

#include "tools/simulator/camera.h"

/* The camera's edits, to both pictures. */
void edits_apply(const Camera *camera, Photograph *photograph, Random *random);

/* Saves `noisy` as a JPEG. The truth has its chroma subsampled alike. */
void edits_compress(float quality, Photograph *photograph, Random *random);

/* Multiplies the light by 2 to the power of `stops`. */
void edits_expose(Picture *picture, float stops);

#endif
