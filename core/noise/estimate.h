/* From a survey of blocks to a noise profile. */
#ifndef DN_ESTIMATE_H
#define DN_ESTIMATE_H

#include "core/noise/survey.h"

enum {
    DN_FEWEST_BLOCKS = 4,
};

/* The survey has at least DN_FEWEST_BLOCKS blocks. */
DnStatus dn_estimate(const DnSurvey *survey, DnProfile *profile);

#endif
