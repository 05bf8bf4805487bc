/* The row of buttons that chooses what a preview shows. */
#ifndef DN_VIEW_BUTTONS_H
#define DN_VIEW_BUTTONS_H

#include "ui/widgets.h"

/* Both are gettext message ids. */
typedef struct {
    const char *label;
    const char *tooltip;
} DnViewName;

/* The first starts pressed. */
GtkWidget *dn_view_buttons_new(const DnViewName *views, int count,
                               void (*choose)(void *user, int view), void *user);

#endif
