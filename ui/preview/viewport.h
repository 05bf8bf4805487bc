/* Which part of the layer the preview shows, and how large. */
#ifndef DN_VIEWPORT_H
#define DN_VIEWPORT_H

#include "core/base/layer.h"

enum {
    DN_ZOOM_MAX = 8
};

typedef struct {
    int layer_width, layer_height;
    int width, height;         /* Of the widget. */
    double zoom;               /* Widget pixels to a layer pixel. */
    double centre_x, centre_y; /* In the layer. */
} DnViewport;

typedef struct {
    int x, y;
} DnPoint;

/* Where the layer's corner lies in the widget. The layer fills the widget wherever the centre is,
 * or stands in the middle if it is too small. */
DnPoint dn_viewport_origin(const DnViewport *viewport);

DnRect dn_viewport_visible(const DnViewport *viewport);

/* Where a part of the layer lies in the widget. */
DnRect dn_viewport_place(const DnViewport *viewport, DnRect rect);

/* The least zoom, at which all of the layer is in view. It is never above 1. */
double dn_viewport_fit(const DnViewport *viewport);

/* How many of the layer's pixels, across and down, may be averaged into one. */
int dn_viewport_reduction(const DnViewport *viewport);

/* A layer that was fitted to the widget stays so. */
DnViewport dn_viewport_resized(DnViewport viewport, int width, int height);

/* Moves the picture by so many widget pixels. */
DnViewport dn_viewport_dragged(DnViewport viewport, double dx, double dy);

/* Zooms in, or out for negative steps, about a point of the widget. */
DnViewport dn_viewport_zoomed(DnViewport viewport, int steps, double x, double y);

#endif
