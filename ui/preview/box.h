/* The box in which the noise is measured: a rectangle of the layer that can be moved and resized.
 */
#ifndef DN_BOX_H
#define DN_BOX_H

#include "ui/preview/viewport.h"

/* The sides that follow the pointer. */
typedef enum {
    DN_GRIP_NONE = 0,
    DN_GRIP_LEFT = 1,
    DN_GRIP_RIGHT = 2,
    DN_GRIP_TOP = 4,
    DN_GRIP_BOTTOM = 8,
    DN_GRIP_ALL = 15,
} DnGrip;

/* In the middle of the view. */
DnRect dn_box_new(const DnViewport *viewport);

/* What a press at this point of the widget takes hold of. An empty box has no grip. */
DnGrip dn_box_grip(const DnViewport *viewport, DnRect box, double x, double y);

const char *dn_box_cursor(DnGrip grip);

/* By so many widget pixels. It stays in the layer, and large enough to measure in. */
DnRect dn_box_dragged(const DnViewport *viewport, DnRect box, DnGrip grip, double dx, double dy);

#endif
