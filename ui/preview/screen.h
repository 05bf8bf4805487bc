/* Colour management: from a drawable's pixels to the monitor's. */
#ifndef DN_SCREEN_H
#define DN_SCREEN_H

#include <libgimp/gimp.h>
#include <libgimp/gimpui.h>

#include "host/drawables/drawable.h"

typedef struct {
    const Babl *native;
    const Babl *monitor;
    GimpColorTransform *transform; /* NULL when babl alone will do. */
    float stops;                   /* By which the picture is shown brighter. */
} DnScreen;

/* For the monitor that `widget` is on, as GIMP's preferences say. */
DnScreen dn_screen_for(GtkWidget *widget, const DnDrawable *source);
DnScreen dn_screen_copy(const DnScreen *screen);
void dn_screen_clear(DnScreen *screen);

/* An ARGB32 surface, whose rows have no padding, or NULL when memory is short. */
cairo_surface_t *dn_surface_new(int width, int height, guint32 **pixels);

/* Such a surface from packed pixels in the drawable's format, or NULL when memory is short.
 * Any thread may call it. */
cairo_surface_t *dn_screen_convert(const DnScreen *screen, const void *pixels, int width,
                                   int height);

#endif
