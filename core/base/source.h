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

void dn_source_release(DnSource *source);

static inline const float *dn_source_pixel(const DnSource *source, int x, int y)
{
    const DnRect read = source->read;
    return source->pixels +
           ((ptrdiff_t)(y - read.y) * read.width + (x - read.x)) * source->pixel_floats;
}

#endif
