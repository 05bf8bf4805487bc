/* Help and F1 open the guide that is installed beside the plug-in. */
#ifndef DN_HELP_H
#define DN_HELP_H

#include "ui/widgets/widgets.h"

void dn_help_connect(GtkWidget *dialog);

#endif
