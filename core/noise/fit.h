/* A model of what the quietest blocks of a survey hold. */
#ifndef DN_FIT_H
#define DN_FIT_H

#include "core/noise/survey.h"

/* A coefficient's variance, in 8-bit levels, is power * curve. Each curve has a mean of 1 over the
 * picture. */
typedef struct {
    double power[DN_CHANNELS][DN_BANDS];
    DnCurve curves[DN_CHANNELS];
    /* The very quietest blocks' amplitude over that of fairly quiet ones. Noise is a floor under
     * all of them, which makes it close to 1. */
    double evenness;
    double kurtosis; /* Of the quiet blocks. */
} DnFit;

/* Where the curves are measured. */
typedef enum {
    DN_FIT_EACH_CHANNEL, /* Mostly at the low frequencies, where a camera's noise is. */
    DN_FIT_FINEST,       /* One for all channels, at the frequencies that have the least picture. */
} DnFitCurves;

/* The survey has at least one block. Fits the bands from DN_FIRST_FINE_BAND on. */
DnStatus dn_fit(const DnSurvey *survey, DnFitCurves curves, DnFit *fit);

#endif
