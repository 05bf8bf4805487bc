/* From the sampled blocks, through the network's estimates, to a profile and a map. */
#ifndef DN_PROFILE_FIT_H
#define DN_PROFILE_FIT_H

#include "core/noise/profile.h"
#include "core/noise/sampling.h"

/* The sampling has at least one block. `map` gets its grid and its values. `error` is the
 * estimate's own guess of how far the logarithm of the noise's level is off. */
DnStatus dn_estimate(const DnSampling *sampling, DnProfile *profile, DnNoiseMap *map,
                     double *error);

/* The root mean square of a channel's curve over the picture, as if `stops` of the push were
 * undone. */
double dn_mean_of_curve(const DnSampling *sampling, const double curve[DN_KNOTS], float stops);

#endif
