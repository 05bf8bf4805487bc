/* The list of a burst's frames: which is the reference, and how much each one counts. */
#ifndef DN_BURST_FRAME_LIST_H
#define DN_BURST_FRAME_LIST_H

#include "host/drawables/frames.h"
#include "ui/widgets/widgets.h"

/* It sets the argument `reference`. */
GtkWidget *dn_frame_list_new(GObject *config, const DnFrames *frames);

/* NULL shows no shares. */
void dn_frame_list_show(GtkWidget *list, const DnBurstSummary *summary);

#endif
