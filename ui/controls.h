/* The controls for every argument but sigma: the everyday ones, then the rest under an expander. */
#ifndef DN_CONTROLS_H
#define DN_CONTROLS_H

#include "ui/preview/preview.h"

GtkWidget *dn_controls_new(DnPreview *preview);

#endif
