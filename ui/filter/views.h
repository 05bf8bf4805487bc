/* The views of the filter's preview. */
#ifndef DN_FILTER_VIEWS_H
#define DN_FILTER_VIEWS_H

#include "ui/preview/preview.h"

GtkWidget *dn_filter_view_buttons_new(DnPreview *preview);

#endif
