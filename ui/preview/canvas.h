/* The widget that shows the preview, and takes its mouse and keys. */
#ifndef DN_CANVAS_H
#define DN_CANVAS_H

#include "ui/preview/preview.h"

/* What it draws, and where its input goes. The last two are needed only if the state has a box. */
typedef struct {
    void *user;
    const DnPreviewState *state;
    void (*set_monitor)(void *user, GtkWidget *widget);
    void (*set_viewport)(void *user, DnViewport viewport);
    void (*show_original)(void *user, bool show);
    void (*set_box)(void *user, DnRect box);
    void (*measure_box)(void *user);
} DnCanvasOwner;

DnCanvasOwner dn_preview_as_owner(DnPreview *preview);

/* The owner has it redrawn. It also takes the space bar from `window`. */
GtkWidget *dn_canvas_new(DnCanvasOwner owner, GtkWindow *window);

#endif
