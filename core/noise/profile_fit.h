/* From the sampled blocks, through the network's estimates, to a profile and a map. */
#ifndef DN_PROFILE_FIT_H
#define DN_PROFILE_FIT_H

#include "core/noise/profile.h"
#include "core/noise/sampling.h"

typedef struct {
    DnProfile profile;
    DnNoiseMap map; /* Its grid and its values. */
    double error;   /* The network's own guess of how far the logarithm of the level is off. */
} DnEstimate;

/* The sampling has at least one block. */
DnStatus dn_estimate(const DnSampling *sampling, DnEstimate *estimate);

/* The logarithm of the map's amplitude where most of the noise is: its median, weighted by itself.
 */
float dn_usual_level(const DnNoiseMap *map);

/* The root mean square of a channel's curve over the picture, as if `stops` of the push were
 * undone. */
double dn_mean_of_curve(const DnSampling *sampling, const double curve[DN_KNOTS], float stops);

#endif
