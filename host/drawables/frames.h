/* The layers of a burst, as the core's frames. */
#ifndef DN_BURST_FRAMES_H
#define DN_BURST_FRAMES_H

#include "core/burst/burst.h"
#include "host/drawables/drawable.h"

typedef struct {
    int count;
    DnDrawable *sources[DN_FRAMES_MAX];
    DnFrame frames[DN_FRAMES_MAX];
} DnFrames;

/* `layers` holds at most DN_FRAMES_MAX. */
DnFrames *dn_frames_new(const GPtrArray *layers);
void dn_frames_free(DnFrames *frames);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DnFrames, dn_frames_free)

/* What the arguments of plug-in-dct2net-stack ask for. */
typedef struct {
    int reference;    /* An index, or DN_SHARPEST. */
    uint64_t skipped; /* As in a DnBurstJob. */
    bool align, denoise, has_profile;
    DnProfile profile;
    DnSettings settings;
    int threads;
} DnBurstRequest;

bool dn_burst_request_read(GObject *config, const DnFrames *frames, DnBurstRequest *request,
                           GError **error);

/* It borrows both. */
DnBurstJob dn_burst_job(const DnFrames *frames, const DnBurstRequest *request);

#endif
