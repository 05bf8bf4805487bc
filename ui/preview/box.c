#include "ui/preview/box.h"

#include <glib.h>

enum {
    /* Sides, in the layer's pixels. */
    SMALLEST = 48,
    SMALLEST_NEW = 128,
    LARGEST_NEW = 512,
    /* How near a side a press takes hold of it, in the widget's. */
    REACH = 8,
};

DnRect dn_box_new(const DnViewport *viewport)
{
    const DnRect view = dn_viewport_visible(viewport);
    const int side = CLAMP(MIN(view.width, view.height) / 2, SMALLEST_NEW, LARGEST_NEW);
    const int width = MIN(side, viewport->layer_width), height = MIN(side, viewport->layer_height);
    return (DnRect){CLAMP(view.x + (view.width - width) / 2, 0, viewport->layer_width - width),
                    CLAMP(view.y + (view.height - height) / 2, 0, viewport->layer_height - height),
                    width, height};
}

/* A small box keeps its middle for moving. */
static int sides_near(double at, int length, DnGrip first, DnGrip last)
{
    const double reach = MIN(REACH, length / 4.0);
    return at < reach ? (int)first : at > length - reach ? (int)last : 0;
}

DnGrip dn_box_grip(const DnViewport *viewport, DnRect box, double x, double y)
{
    const DnRect shown = dn_viewport_place(viewport, box);
    x -= shown.x;
    y -= shown.y;
    if (box.width == 0 || x < -REACH || y < -REACH || x > shown.width + REACH ||
        y > shown.height + REACH)
        return DN_GRIP_NONE;
    const int sides = sides_near(x, shown.width, DN_GRIP_LEFT, DN_GRIP_RIGHT) |
                      sides_near(y, shown.height, DN_GRIP_TOP, DN_GRIP_BOTTOM);
    return sides ? (DnGrip)sides : DN_GRIP_ALL;
}

const char *dn_box_cursor(DnGrip grip)
{
    static const char *const names[DN_GRIP_ALL + 1] = {
        [DN_GRIP_LEFT] = "w-resize",
        [DN_GRIP_RIGHT] = "e-resize",
        [DN_GRIP_TOP] = "n-resize",
        [DN_GRIP_BOTTOM] = "s-resize",
        [DN_GRIP_LEFT | DN_GRIP_TOP] = "nw-resize",
        [DN_GRIP_RIGHT | DN_GRIP_TOP] = "ne-resize",
        [DN_GRIP_LEFT | DN_GRIP_BOTTOM] = "sw-resize",
        [DN_GRIP_RIGHT | DN_GRIP_BOTTOM] = "se-resize",
        [DN_GRIP_ALL] = "move",
    };
    return names[grip];
}

static void drag_along(int *start, int *length, int room, int by, bool first, bool last)
{
    const int least = MIN(SMALLEST, room), end = *start + *length;
    if (first && last) {
        *start = CLAMP(*start + by, 0, room - *length);
    } else if (first) {
        *start = CLAMP(*start + by, 0, end - least);
        *length = end - *start;
    } else if (last) {
        *length = CLAMP(*length + by, least, room - *start);
    }
}

DnRect dn_box_dragged(const DnViewport *viewport, DnRect box, DnGrip grip, double dx, double dy)
{
    drag_along(&box.x, &box.width, viewport->layer_width, (int)lround(dx / viewport->zoom),
               grip & DN_GRIP_LEFT, grip & DN_GRIP_RIGHT);
    drag_along(&box.y, &box.height, viewport->layer_height, (int)lround(dy / viewport->zoom),
               grip & DN_GRIP_TOP, grip & DN_GRIP_BOTTOM);
    return box;
}
