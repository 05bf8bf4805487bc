/* The controls for the filter's settings, but for `sigma` and `new-layer`: the everyday ones, then
 * the others in folding groups. They belong in a sidebar. */
#ifndef DN_CONTROLS_H
#define DN_CONTROLS_H

#include "ui/widgets/relevance.h"
#include "ui/widgets/widgets.h"

GtkWidget *dn_controls_new(GObject *config);

/* Dims those that cannot change the result. */
void dn_controls_dim(GtkWidget *controls, const DnSituation *situation);

/* Opens the group that holds this argument's control. */
void dn_controls_reveal(GtkWidget *controls, const char *argument);

#endif
