/* The list of a burst's frames: which are merged, which is the reference, and how much each counts.
 */
#ifndef DN_BURST_FRAME_LIST_H
#define DN_BURST_FRAME_LIST_H

#include "host/drawables/frames.h"
#include "ui/preview/preview.h"

/* It sets the argument `reference`, and the frames that the merging `preview` skips. */
GtkWidget *dn_frame_list_new(GObject *config, const DnFrames *frames, DnPreview *preview);

#endif
