/* The control for one of the filter's settings. */
#ifndef DN_CONTROL_H
#define DN_CONTROL_H

#include "host/settings/params.h"
#include "ui/widgets/widgets.h"

/* With its label and tooltip, and bound to the argument in `config`. */
GtkWidget *dn_control_new(GObject *config, const DnParam *param);

void dn_control_dim(GtkWidget *control, bool relevant);

#endif
