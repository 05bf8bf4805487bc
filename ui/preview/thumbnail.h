/* A part of a drawable, as GIMP scales it down. */
#ifndef DN_THUMBNAIL_H
#define DN_THUMBNAIL_H

#include "ui/preview/screen.h"

/* NULL if GIMP gives none. */
cairo_surface_t *dn_thumbnail(const DnDrawable *source, DnRect from, int width, int height);

#endif
