/* From a survey of blocks, through the estimator's votes, to a profile and a map. */
#ifndef DN_ESTIMATE_H
#define DN_ESTIMATE_H

#include "core/noise/profile.h"
#include "core/noise/survey.h"

/* The survey has at least one block. `map` gets its grid and its values. `error` is the estimate's
 * own guess of how far the logarithm of the noise's level is off. */
DnStatus dn_estimate(const DnSurvey *survey, DnProfile *profile, DnNoiseMap *map, double *error);

/* The root mean square of a channel's curve over the picture, as if `stops` of the push were
 * undone. */
double dn_mean_of_curve(const DnSurvey *survey, const double curve[DN_KNOTS], float stops);

#endif
