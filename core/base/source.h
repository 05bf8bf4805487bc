/* A part of the layer as planes of opponent colour. */
#ifndef DN_SOURCE_H
#define DN_SOURCE_H

#include "core/base/colour.h"
#include "core/base/plane.h"
#include "core/base/status.h"

enum {
    /* A hole is filled from pixels at most this far away. */
    DN_HOLE_REACH = 16,
};

typedef struct {
    DnEncoding encoding;
    DnRect read;   /* The part of the planes that lies inside the layer. */
    float *pixels; /* That part, as the layer gave it. */
    int colours, pixel_floats;
    DnPlane planes[DN_CHANNELS];
    DnFlags holes, unfilled;
    bool has_holes;
    DnBuffer buffer, pushed_row;
} DnSource;

/* Mirrors the layer wherever `rect` goes beyond it, by no more than `rect` reaches into it or the
 * layer is wide. The planes are 0 in the holes. */
DnStatus dn_source_read(DnSource *source, const DnLayer *layer, DnRect rect, DnEncoding encoding);

/* Mirrors the picture a short way into the holes, so that their rims are not taken for edges.
 * Returns false when memory is short. */
bool dn_source_fill_holes(DnSource *source);

/* `rect` of its pixels, packed. */
void dn_source_copy(const DnSource *source, DnRect rect, float *pixels);

void dn_source_release(DnSource *source);

bool dn_source_has_hole(const DnSource *source, DnRect rect);

/* A change in the planes, which are not tinted or pushed, as a change in a pixel. */
static inline void dn_source_to_pixel(const DnSource *source, const float change[DN_CHANNELS],
                                      float pixel[DN_CHANNELS])
{
    if (source->colours == 1)
        pixel[0] = change[0];
    else
        dn_opponent_to_rgb(change[0], change[1], change[2], pixel);
}

static inline float *dn_source_pixel(const DnSource *source, int x, int y)
{
    const DnRect read = source->read;
    return source->pixels +
           ((ptrdiff_t)(y - read.y) * read.width + (x - read.x)) * source->pixel_floats;
}

#endif
