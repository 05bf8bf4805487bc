/* Sets the network's estimate beside a plain one that no single feature can move: quantiles, over
 * the blocks, of how much more each holds than the noise that was estimated for it. */
#ifndef DN_CROSS_CHECK_H
#define DN_CROSS_CHECK_H

#include "core/base/map.h"
#include "core/noise/profile.h"
#include "core/noise/sampling.h"

/* Clears `agrees` if the two differ, and then leaves the lower level in the profile: noise that
 * stays can be removed later, and texture that is gone cannot be put back. */
DnStatus dn_cross_check(const DnSampling *sampling, const DnNoiseMap *map, DnProfile *profile,
                        bool *agrees);

#endif
