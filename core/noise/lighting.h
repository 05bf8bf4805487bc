/* How bright a picture is and what colour its light has, and the encoding that suits those. */
#ifndef DN_LIGHTING_H
#define DN_LIGHTING_H

#include "core/base/source.h"

/* Sums over blocks. It starts zeroed, but for two arrays with room for each block. */
typedef struct {
    int count;
    float *lights; /* Each block's linear light. */
    float *floors; /* The light that its noise reaches, if that also reaches down to black. */
    /* In R, G and B: the sum of the blocks, of the steps from one to the next, and of the last. */
    float values[DN_CHANNELS], steps[DN_CHANNELS], last[DN_CHANNELS];
} DnLighting;

/* Adds the block at (x, y). It `follows` if the one before it was near. */
void dn_lighting_add(DnLighting *lighting, const DnSource *source, int x, int y, bool follows);

/* The linear light that the brightest tenth of the blocks reach. */
float dn_lighting_highlights(const DnLighting *lighting);

/* The picture is pushed or pulled if it is far from a usual exposure, and its luma leaves out
 * channels that are dark and hold little detail. Otherwise this gives dn_usual_encoding. */
DnEncoding dn_lighting_encoding(const DnLighting *lighting, int colours);

static inline DnEncoding dn_usual_encoding(void)
{
    return (DnEncoding){0, {DN_U_IN_VIDEO_LUMA, DN_V_IN_VIDEO_LUMA}};
}

#endif
