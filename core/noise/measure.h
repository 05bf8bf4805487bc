/* Blind measurement of the noise. */
#ifndef DN_MEASURE_H
#define DN_MEASURE_H

#include "core/base/layer.h"
#include "core/base/settings.h"
#include "core/noise/profile.h"

/* Measures `area`, which is normally the whole layer. A large area is sampled: a few megapixels in
 * squares, read from top to bottom, and only on the calling thread. The result does not depend on
 * any setting. */
DnStatus dn_measure(const DnLayer *layer, DnRect area, DnMonitor monitor, DnProfile *profile);

/* What dn_denoise makes of `profile` under `settings`: rescaled to a given sigma, and flat under
 * the white model. */
DnProfile dn_profile_in_use(const DnProfile *profile, const DnSettings *settings);

/* The profile in use for a whole layer: from `text` unless that is NULL or empty, and otherwise
 * measured, if the settings need a measurement. */
DnStatus dn_profile_obtain(const DnLayer *layer, const DnSettings *settings, const char *text,
                           DnMonitor monitor, DnProfile *profile);

#endif
