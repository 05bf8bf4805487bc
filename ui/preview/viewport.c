#include "ui/preview/viewport.h"

#include <glib.h>
#include <math.h>

static int origin_along(int layer, int widget, double zoom, double centre)
{
    const int slack = widget - (int)lround(layer * zoom);
    const int wanted = (int)floor(widget / 2.0 - centre * zoom + 0.5);
    return slack >= 0 ? slack / 2 : CLAMP(wanted, slack, 0);
}

DnPoint dn_viewport_origin(const DnViewport *viewport)
{
    return (DnPoint){
        origin_along(viewport->layer_width, viewport->width, viewport->zoom, viewport->centre_x),
        origin_along(viewport->layer_height, viewport->height, viewport->zoom, viewport->centre_y),
    };
}

DnRect dn_viewport_visible(const DnViewport *viewport)
{
    const DnPoint origin = dn_viewport_origin(viewport);
    const double zoom = viewport->zoom;
    const int left = MAX(0, (int)(-origin.x / zoom));
    const int top = MAX(0, (int)(-origin.y / zoom));
    const int right = MIN(viewport->layer_width, (int)ceil((viewport->width - origin.x) / zoom));
    const int bottom = MIN(viewport->layer_height, (int)ceil((viewport->height - origin.y) / zoom));
    return (DnRect){left, top, right - left, bottom - top};
}

DnRect dn_viewport_place(const DnViewport *viewport, DnRect rect)
{
    const DnPoint origin = dn_viewport_origin(viewport);
    const double zoom = viewport->zoom;
    return (DnRect){origin.x + (int)lround(rect.x * zoom), origin.y + (int)lround(rect.y * zoom),
                    (int)lround(rect.width * zoom), (int)lround(rect.height * zoom)};
}

double dn_viewport_fit(const DnViewport *viewport)
{
    return fmin(1, fmin((double)MAX(viewport->width, 1) / viewport->layer_width,
                        (double)MAX(viewport->height, 1) / viewport->layer_height));
}

int dn_viewport_reduction(const DnViewport *viewport)
{
    return MAX(1, (int)(1 / viewport->zoom));
}

DnViewport dn_viewport_resized(DnViewport viewport, int width, int height)
{
    const bool fitted = viewport.zoom < 1 && viewport.zoom <= dn_viewport_fit(&viewport);
    viewport.width = width;
    viewport.height = height;
    viewport.zoom = fmax(fitted ? 0 : viewport.zoom, dn_viewport_fit(&viewport));
    return viewport;
}

DnViewport dn_viewport_dragged(DnViewport viewport, double dx, double dy)
{
    const DnPoint origin = dn_viewport_origin(&viewport);
    viewport.centre_x = (viewport.width / 2.0 - origin.x - dx) / viewport.zoom;
    viewport.centre_y = (viewport.height / 2.0 - origin.y - dy) / viewport.zoom;
    return viewport;
}

/* Whole numbers, and halvings: any other zoom would blur the noise or draw a grid in it. */
static double next_zoom(double zoom, bool in)
{
    if (in)
        return zoom < 1 ? exp2(floor(log2(zoom)) + 1) : zoom + (zoom < 4 ? 1 : 2);
    return zoom <= 1 ? exp2(ceil(log2(zoom)) - 1) : zoom - (zoom <= 4 ? 1 : 2);
}

DnViewport dn_viewport_zoomed(DnViewport viewport, int steps, double x, double y)
{
    double zoom = viewport.zoom;
    for (int i = 0; i < ABS(steps); i++)
        zoom = fmin(fmax(next_zoom(zoom, steps > 0), dn_viewport_fit(&viewport)), DN_ZOOM_MAX);

    const DnPoint origin = dn_viewport_origin(&viewport);
    viewport.centre_x = (x - origin.x) / viewport.zoom + (viewport.width / 2.0 - x) / zoom;
    viewport.centre_y = (y - origin.y) / viewport.zoom + (viewport.height / 2.0 - y) / zoom;
    viewport.zoom = zoom;
    return viewport;
}
