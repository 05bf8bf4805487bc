/* The widget that shows the preview, and takes its mouse and keys. */
#ifndef DN_CANVAS_H
#define DN_CANVAS_H

#include "ui/preview/preview.h"

/* It also takes the space bar from `window`, or if that is NULL, while it has the focus. */
GtkWidget *dn_canvas_new(DnPreview *preview, GtkWindow *window);

#endif
