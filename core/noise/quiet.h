/* A blown sky, a border or a cleaner frame in a panorama says nothing of the noise beside it. */
#ifndef DN_QUIET_H
#define DN_QUIET_H

#include "core/noise/profile_fit.h"

/* As dn_estimate. If much of the sampling then turns out to be far quieter than the rest, that is
 * taken out of it, and the rest is estimated again. */
DnStatus dn_estimate_where_noisy(DnSampling *sampling, DnEstimate *estimate);

#endif
