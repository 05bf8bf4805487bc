/* The large preview, and what the mouse and the keys do to it. */
#ifndef DN_CANVAS_H
#define DN_CANVAS_H

#include "ui/preview/preview.h"

/* It listens to `window` too, for the space bar while the pointer is over the picture. */
GtkWidget *dn_canvas_new(DnPreview *preview, GtkWindow *window);

#endif
