/* The choice of where the result goes, and of what happens outside the selection. */
#ifndef DN_DESTINATION_H
#define DN_DESTINATION_H

#include "host/settings/params.h"
#include "ui/widgets/widgets.h"

typedef struct {
    bool allowed[DN_DESTINATIONS]; /* For these drawables; at least one is. */
    bool effect_missing;           /* It would be allowed, if it were installed. */
} DnDestinations;

/* Moves the arguments to a destination that is allowed. */
GtkWidget *dn_destination_new(GObject *config, const DnDestinations *destinations,
                              bool has_selection);

#endif
