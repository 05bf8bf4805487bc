/* Two small graphs of the noise profile in use: against brightness, and against scale. */
#ifndef DN_PLOT_H
#define DN_PLOT_H

#include "ui/filter/filter.h"

GtkWidget *dn_plot_new(DnPreview *preview);

#endif
