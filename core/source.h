/* A part of the layer as planes of orthonormal opponent colour:
 *
 *     luma = (R + G + B) / sqrt(3)    (R - B) / sqrt(2)    (R - 2 G + B) / sqrt(6)
 *
 * A grey layer has only luma, which is its value.
 *
 * Cameras keep their colour noise out of video luma, 0.299 R + 0.587 G + 0.114 B, and not out of
 * the mean. Under their noise, luma is therefore sqrt(3) times video luma, which is the luma above
 * plus a little of each chroma. */
#ifndef DN_SOURCE_H
#define DN_SOURCE_H

#include "core/plane.h"
#include "core/profile.h"

enum {
    /* A hole is filled from pixels at most this far away. */
    DN_HOLE_REACH = 16,
};

#define DN_ROOT_HALF 0.70710678F
#define DN_ROOT_THIRD 0.57735027F
#define DN_ROOT_SIXTH 0.40824829F

#define DN_FIRST_IN_VIDEO_LUMA 0.22657780F
#define DN_SECOND_IN_VIDEO_LUMA (-0.53810826F)

typedef enum {
    DN_LUMA_MEAN,
    DN_LUMA_VIDEO,
} DnLuma;

typedef struct {
    DnLuma luma;
    DnRect read;   /* The part of the planes that lies inside the layer. */
    float *pixels; /* That part, as the layer gave it. */
    int pixel_floats;
    DnPlane planes[DN_CHANNELS];
    DnFlags holes, unfilled;
    bool has_holes;
    DnBuffer buffer;
} DnSource;

/* Mirrors the layer wherever `rect` goes beyond it, by no more than `rect` reaches into it or the
 * layer is wide. The planes are 0 in the holes. */
DnStatus dn_source_read(DnSource *source, const DnLayer *layer, DnRect rect, DnLuma luma);

/* Mirrors the picture a short way into the holes, so that their rims are not taken for edges.
 * Returns false when memory is short. */
bool dn_source_fill_holes(DnSource *source, int colours);

void dn_source_release(DnSource *source);

static inline const float *dn_source_pixel(const DnSource *source, int x, int y)
{
    const DnRect read = source->read;
    return source->pixels +
           ((ptrdiff_t)(y - read.y) * read.width + (x - read.x)) * source->pixel_floats;
}

/* Times luma, it is the mean of the channels. */
static inline float dn_brightness_scale(int colours)
{
    return colours == 1 ? 1 : DN_ROOT_THIRD;
}

#endif
