/* What a noise spectrum means for the coefficients of a transform. */
#ifndef DN_SPECTRUM_H
#define DN_SPECTRUM_H

#include <stdbool.h>

#include "core/models/transform.h"
#include "core/noise/profile.h"

/* Whether the transforms trained on white noise suit this luma better than the camera's. */
bool dn_spectrum_is_white(const DnProfile *profile);

/* From 0 to 1, how much the noise looks as if the camera had smoothed and compressed it: at
 * fine scales it is much weaker in the chroma than in the luma. */
double dn_spectrum_processing(const DnProfile *profile);

/* From 0 to 1, how far the chroma has more noise in blotches than in speckle. A camera's
 * own smoothing does not count, since it leaves the real colours as coarse as the noise. */
double dn_spectrum_blotchiness(const DnProfile *profile);

/* For each coefficient, the noise's variance in it over what white noise of variance 1 gives.
 * Sigma and the curve are left out. `pattern` is as in a DnNoiseMap, or NULL. */
void dn_spectrum_variances(const DnProfile *profile, int channel, const float *pattern,
                           const DnTransform *transform, float *variances);

/* From 0 for noise without colour to 1. */
double dn_spectrum_colourfulness(const DnProfile *profile);

#endif
