/* Merges a burst into a new layer. */
#ifndef DN_BURST_PLUG_IN_MERGE_H
#define DN_BURST_PLUG_IN_MERGE_H

#include "host/drawables/frames.h"
#include "plugin/burst/result.h"

/* Opens `result` and fills it, but does not commit it. `monitor` is called on the main thread. */
bool dn_merge_frames(const DnFrames *frames, const DnBurstRequest *request, bool deep,
                     DnMonitor monitor, DnBurstResult *result, DnBurstSummary *summary,
                     GError **error);

#endif
