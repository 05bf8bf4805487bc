/* The rows above and below the preview. */
#ifndef DN_VIEW_BARS_H
#define DN_VIEW_BARS_H

#include "ui/preview/preview.h"

/* The choice of view. */
GtkWidget *dn_view_bar_new(DnPreview *preview);

/* A word on the view, the sign that work is going on, and the zoom. */
GtkWidget *dn_status_bar_new(DnPreview *preview);

#endif
