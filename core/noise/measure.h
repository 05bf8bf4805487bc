/* Blind measurement of the noise. */
#ifndef DN_MEASURE_H
#define DN_MEASURE_H

#include "core/base/layer.h"
#include "core/base/map.h"
#include "core/base/settings.h"
#include "core/noise/profile.h"

typedef enum {
    DN_SURE,
    DN_UNSURE_TEXTURE, /* Nothing is plain enough to tell noise from picture. */
    DN_UNSURE_SMALL,   /* There are too few pixels. */
} DnCertainty;

typedef struct {
    DnProfile profile;
    DnNoiseMap map; /* Relative to the profile, and 1 where most of the noise is. */
    DnCertainty certainty;
    float risk; /* The estimator's probability that denoising with this goes wrong. */
} DnMeasurement;

/* A large layer is sampled: 1.6 megapixels in squares, read from top to bottom, and only on the
 * calling thread. The result does not depend on any setting. */
DnStatus dn_measure(const DnLayer *layer, DnMonitor monitor, DnMeasurement *measurement);

/* All that an area holds, taken as noise. It has too few tones for a curve, so that comes from the
 * profile of the `whole` layer. There is no map. */
DnStatus dn_measure_plain_area(const DnLayer *layer, DnRect area, const DnProfile *whole,
                               DnMonitor monitor, DnMeasurement *measurement);

/* What dn_denoise makes of `profile` under `settings`: rescaled to a given sigma, and flat under
 * the white model. */
DnProfile dn_profile_in_use(const DnProfile *profile, const DnSettings *settings);

#endif
