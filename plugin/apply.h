/* Measures and denoises drawables, behind one progress bar. */
#ifndef DN_APPLY_H
#define DN_APPLY_H

#include "core/models/transform.h"
#include "core/noise/profile.h"
#include "plugin/targets.h"

typedef struct {
    DnSettings settings;
    const char *profile_text;     /* NULL or empty measures each drawable. */
    const DnTransform *transform; /* NULL takes a bundled one. */
} DnRequest;

/* No drawable changes until all are computed. `profile` receives the one used for the first. */
bool dn_apply(DnTargets *targets, const DnRequest *request, DnProfile *profile, GError **error);

#endif
