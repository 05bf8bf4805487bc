/* The learned estimator of the noise, which tools/training/networks/estimator.py trains.
 *
 * A convolutional network reads each block's pixels. Then come three rounds. In each, every block
 * estimates its noise and says how far to trust that, and a spectrum and curves are fitted to the
 * estimates. The next round sees how each block differs from that fit. */
#ifndef DN_ESTIMATOR_H
#define DN_ESTIMATOR_H

#include "core/noise/profile_fit.h"

/* The sampling has at least one block. Sets the map's grid and values. */
DnStatus dn_estimate(const DnSampling *sampling, DnEstimate *estimate, DnNoiseMap *map);

#endif
