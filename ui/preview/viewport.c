#include "ui/preview/viewport.h"

#include <glib.h>
#include <math.h>

static int origin_along(int layer, int widget, int zoom, double centre)
{
    const int slack = widget - layer * zoom;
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
    const int zoom = viewport->zoom;
    const int left = MAX(0, -origin.x / zoom);
    const int top = MAX(0, -origin.y / zoom);
    const int right = MIN(viewport->layer_width, (viewport->width - origin.x + zoom - 1) / zoom);
    const int bottom = MIN(viewport->layer_height, (viewport->height - origin.y + zoom - 1) / zoom);
    return (DnRect){left, top, right - left, bottom - top};
}

DnViewport dn_viewport_dragged(DnViewport viewport, double dx, double dy)
{
    const DnPoint origin = dn_viewport_origin(&viewport);
    viewport.centre_x = (viewport.width / 2.0 - origin.x - dx) / viewport.zoom;
    viewport.centre_y = (viewport.height / 2.0 - origin.y - dy) / viewport.zoom;
    return viewport;
}

DnViewport dn_viewport_zoomed(DnViewport viewport, int steps, double x, double y)
{
    /* Whole numbers only: any other zoom would blur the noise or draw a grid in it. */
    static const int zooms[] = {1, 2, 3, 4, 6, DN_ZOOM_MAX};
    const int last = (int)G_N_ELEMENTS(zooms) - 1;
    int now = 0;
    while (now < last && zooms[now] < viewport.zoom)
        now++;
    const int zoom = zooms[CLAMP(now + steps, 0, last)];

    const DnPoint origin = dn_viewport_origin(&viewport);
    viewport.centre_x = (x - origin.x) / viewport.zoom + (viewport.width / 2.0 - x) / zoom;
    viewport.centre_y = (y - origin.y) / viewport.zoom + (viewport.height / 2.0 - y) / zoom;
    viewport.zoom = zoom;
    return viewport;
}
