/* The row under a preview: whether it is busy, its brightness and its zoom. */
#ifndef DN_STATUS_BAR_H
#define DN_STATUS_BAR_H

#include "ui/preview/preview.h"

/* `description` takes the rest of the row. */
GtkWidget *dn_status_bar_new(DnPreview *preview, GtkWidget *description);

#endif
