/* The state behind the burst's dialog. It follows the arguments, and keeps a background thread
 * working on what is in view. */
#ifndef DN_BURST_PREVIEW_H
#define DN_BURST_PREVIEW_H

#include "ui/burst/frames.h"
#include "ui/preview/canvas.h"

typedef struct DnBurstPreview DnBurstPreview;

typedef enum {
    DN_BURST_VIEW_SPLIT,
    DN_BURST_VIEW_RESULT,
    DN_BURST_VIEW_COUNTS,
    DN_BURST_VIEWS,
} DnBurstView;

typedef struct {
    const DnBurstSummary *summary; /* NULL until the frames are aligned. */
    const char *error;             /* Translated; NULL when all is well. */
    bool busy;
    double progress;
} DnBurstStatus;

/* `changed(user)` is called whenever the status or the pictures may have. It borrows `frames`. */
DnBurstPreview *dn_burst_preview_new(GObject *config, const DnFrames *frames,
                                     void (*changed)(void *), void *user);

/* After this, `changed` is called no more. */
void dn_burst_preview_close(DnBurstPreview *preview);

/* Once it is closed. Runs the main loop until the thread has stopped. */
void dn_burst_preview_free(DnBurstPreview *preview);

DnBurstStatus dn_burst_preview_status(const DnBurstPreview *preview);
void dn_burst_preview_set_view(DnBurstPreview *preview, DnBurstView view);
DnCanvasOwner dn_burst_preview_as_owner(DnBurstPreview *preview);

#endif
