/* The learned estimator's network, which tools/training/networks/estimator.py trains.
 *
 * It looks at each block twice: alone, and then knowing what its neighbours and the picture's most
 * telling blocks hold. Each block then gives an estimate, and the weighted estimates decide the
 * spectrum. */
#ifndef DN_ESTIMATOR_NETWORK_H
#define DN_ESTIMATOR_NETWORK_H

#include "core/noise/profile.h"
#include "core/noise/sampling.h"

enum {
    DN_HEADS = 4, /* Ways in which the blocks are weighted and averaged. */
    DN_CURVE_HEAD = 1,
};

/* Amplitudes are natural logarithms of 8-bit levels, and a block's is its level plus the spectrum.
 */
typedef struct {
    float shares[DN_HEADS]; /* Each sums to 1 over the blocks. */
    float levels[DN_CHANNELS];
    float map_weight; /* Against 1 for even noise. */
} DnBlockEstimate;

typedef struct {
    float spectrum[DN_CHANNELS][DN_BANDS];
    float prior[DN_CHANNELS][DN_KNOTS]; /* The curve where no block tells, less the mean level... */
    float prior_weight;                 /* ...and its weight, against 1 for all the blocks. */
    float tint[2];                      /* To add to that of the sampling. */
    float correlation[DN_CHANNELS], processing;
    float error; /* Expected, in the logarithm of the noise's level. */
} DnCombinedEstimate;

/* Fills an estimate for each block of the sampling, which has at least one. */
DnStatus dn_estimator_run(const DnSampling *sampling, DnBlockEstimate *estimates,
                          DnCombinedEstimate *combined);

#endif
