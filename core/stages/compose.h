/* From the removed noise back to the layer's pixels. */
#ifndef DN_COMPOSE_H
#define DN_COMPOSE_H

#include "core/base/settings.h"
#include "core/base/source.h"

typedef struct {
    const DnSettings *settings;
    const DnSource *source;
    const DnPlane *removed;    /* One for each channel. */
    const DnPlane *sharpening; /* May be NULL. */
    const DnFlags *mask;
} DnComposition;

/* Writes `rect` of the output that the settings ask for, packed. Holes keep their pixels. */
void dn_compose(const DnComposition *parts, DnRect rect, float *pixels);

/* To a picture of the removed noise, adds what the source lacks of the `damaged` pixels. */
void dn_compose_repairs(const DnSource *source, const float *damaged, DnRect rect, float *pixels);

/* Moves each of `count` packed `pixels` towards `outside`, as far as it is not `selected`. */
void dn_compose_blend(const float *outside, const float *selected, size_t count, int pixel_floats,
                      float *pixels);

#endif
