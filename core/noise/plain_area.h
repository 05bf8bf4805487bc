/* The noise of an area that is known to hold nothing else. */
#ifndef DN_PLAIN_AREA_H
#define DN_PLAIN_AREA_H

#include "core/noise/sampling.h"

/* The mean power of the blocks in each band, on the curves of the `whole` layer. The sampling has
 * that profile's encoding, and at least one block. */
DnProfile dn_plain_area_profile(const DnSampling *sampling, const DnProfile *whole);

#endif
