/* Pictures whose colour follows from their brightness, such as sepia.
 *
 * Their grain has the colour of its ground, as texture does, so the estimator reads it low. But
 * such colour says nothing that the luma does not, and so it gives a second estimate on the luma
 * alone. */
#ifndef DN_TONED_H
#define DN_TONED_H

#include "core/noise/profile_fit.h"

/* Raises the estimate of a toned picture to that one, and under a coloured lamp keeps its luma. Any
 * other stays. */
DnStatus dn_estimate_if_toned(const DnSampling *sampling, DnEstimate *estimate);

#endif
