/* A burst as a preview's source. It follows the arguments, and aligns the frames. Its mask shows
 * how many frames counted. */
#ifndef DN_MERGING_H
#define DN_MERGING_H

#include "host/drawables/frames.h"
#include "ui/preview/preview.h"

typedef struct {
    const DnBurstSummary *summary; /* NULL until the frames are aligned. */
    const char *error;             /* Translated; NULL when all is well. */
    double progress;               /* Of aligning. */
    uint64_t skipped;
} DnMergingStatus;

/* It borrows `frames`. */
DnPreview *dn_merging_preview_new(GObject *config, const DnFrames *frames);

/* Leaves out the frames whose bits are set. */
void dn_merging_skip(DnPreview *preview, uint64_t frames);

DnMergingStatus dn_merging_status(DnPreview *preview);

#endif
