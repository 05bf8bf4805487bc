/* The button for named presets. */
#ifndef DN_PRESETS_H
#define DN_PRESETS_H

#include "ui/widgets/widgets.h"

GtkWidget *dn_presets_button_new(GObject *config);

#endif
