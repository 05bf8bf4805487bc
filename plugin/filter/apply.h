/* Measures and denoises drawables, as one piece of work. */
#ifndef DN_APPLY_H
#define DN_APPLY_H

#include "core/noise/profile.h"
#include "plugin/filter/request.h"
#include "plugin/filter/targets.h"

/* No drawable changes until all are computed. `profile` receives the one used for the first. */
bool dn_apply(DnTargets *targets, const DnRequest *request, DnMonitor monitor, DnProfile *profile,
              GError **error);

/* Only finds the profile that dn_apply would use. */
DnStatus dn_apply_measure(GimpDrawable *drawable, const DnRequest *request, DnMonitor monitor,
                          DnProfile *profile);

#endif
