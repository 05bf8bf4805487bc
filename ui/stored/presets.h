/* The button for named presets. */
#ifndef DN_PRESETS_H
#define DN_PRESETS_H

#include "ui/widgets/widgets.h"

GtkWidget *dn_presets_button_new(GObject *config);

/* Hides GIMP's Load and Save buttons, in the content area of a procedure's dialog. */
void dn_presets_replace_gimps(GtkWidget *content);

#endif
