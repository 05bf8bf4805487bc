/* The row of buttons that chooses what a preview shows. */
#ifndef DN_VIEW_BUTTONS_H
#define DN_VIEW_BUTTONS_H

#include "ui/preview/preview.h"

typedef struct {
    DnView view;
    const char *label, *tooltip; /* Gettext message ids. */
} DnViewName;

/* The first starts pressed. */
GtkWidget *dn_view_buttons_new(DnPreview *preview, const DnViewName *views, size_t count);

#endif
