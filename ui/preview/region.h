/* Collects what the core writes for a part of a drawable, and turns it into a surface. */
#ifndef DN_REGION_H
#define DN_REGION_H

#include "ui/preview/screen.h"

typedef struct {
    const DnDrawable *source;
    DnRect rect;
    float *pixels;   /* What the core gave. */
    float *selected; /* From 0 to 1. */
    uint8_t *native; /* Room for the pixels in the drawable's format. */
} DnRegion;

/* False when memory is short. Release it either way. */
bool dn_region_allocate(DnRegion *region, const DnDrawable *source, DnRect rect);
void dn_region_release(DnRegion *region);

/* A DnWriteFn. */
bool dn_region_collect(void *user, DnRect tile, const float *pixels);

/* With `blend`, the original stays where it is not `selected`. NULL when memory is short. */
cairo_surface_t *dn_region_show(const DnRegion *region, const DnScreen *screen, bool blend);

#endif
