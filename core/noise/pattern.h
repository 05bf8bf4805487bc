/* Noise that has a direction or a period: a demosaicing maze, or a scanner's lines.
 *
 * The profile's spectrum is the same in all directions, and such noise stands out from it in a few
 * of the DCT's coefficients. So does a weave or a brick wall, but not in nearly every square of the
 * layer, and not with about the same strength in each. */
#ifndef DN_PATTERN_H
#define DN_PATTERN_H

#include "core/noise/sampling.h"

/* Sets the map's `pattern`, for this profile and the rest of the map. */
void dn_pattern_measure(const DnSampling *sampling, const DnProfile *profile, DnNoiseMap *map);

#endif
