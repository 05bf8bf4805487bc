/* The noise level with its Auto switch, the graphs, and where the measurement comes from. */
#ifndef DN_NOISE_PANEL_H
#define DN_NOISE_PANEL_H

#include "ui/filter/filter.h"

GtkWidget *dn_noise_panel_new(DnPreview *preview);

#endif
