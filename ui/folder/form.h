/* The folder dialog's entries: where the pictures are and go, and the filter's settings. */
#ifndef DN_FOLDER_FORM_H
#define DN_FOLDER_FORM_H

#include "ui/widgets/widgets.h"

GtkWidget *dn_folder_form_new(GObject *config);

/* In a sidebar. */
GtkWidget *dn_folder_settings_new(GObject *config);

#endif
