/* From each block's estimate of the noise to curves, a map and a profile. The fit and its constants
 * are part of the model that tools/training/networks/estimator.py trains. */
#ifndef DN_PROFILE_FIT_H
#define DN_PROFILE_FIT_H

#include "core/noise/sampling.h"

/* Amplitudes are natural logarithms of 8-bit levels. A block's is its level plus the spectrum. */
typedef struct {
    float levels[DN_CHANNELS];
    float share;      /* In the curves. It sums to 1 over the blocks. */
    float map_weight; /* Against 1 for even noise. */
} DnBlockEstimate;

typedef DnBlockEstimate DnSquareEstimate[DN_SQUARE_BLOCKS];

typedef struct {
    float spectrum[DN_CHANNELS][DN_BANDS];
    DnCurve curves[DN_CHANNELS];
    float tint[2]; /* To add to that of the sampling. */
    float correlation[DN_CHANNELS], processing;
    float risk;    /* The probability that denoising with this estimate goes wrong. */
    float counted; /* That the values are counts of photons. */
} DnEstimate;

/* Each knot is the weighted mean of the blocks around its brightness, and of the prior, which is
 * relative to the mean level. `prior_weight` is against 1 for all the blocks. */
DnCurve dn_fit_curve(const DnSampling *sampling, DnSquareEstimate *blocks, int channel,
                     const float prior[DN_KNOTS], float prior_weight);

/* What the blocks' luma exceeds the curve by. The map is 1 where most of the noise is, and the
 * curves are moved to that place, so that a clean part of the frame does not go into the profile.
 */
void dn_fit_map(const DnSampling *sampling, DnSquareEstimate *blocks, DnEstimate *estimate,
                DnNoiseMap *map);

DnProfile dn_fit_profile(const DnSampling *sampling, const DnEstimate *estimate);

#endif
