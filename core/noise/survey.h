/* The energy at each scale in many small blocks of a layer: the evidence for its noise. */
#ifndef DN_SURVEY_H
#define DN_SURVEY_H

#include <stddef.h>

#include "core/base/layer.h"
#include "core/noise/profile.h"

enum {
    /* A block's DCT coefficients are split like a thinned. Noise is independent between the
     * halves, so one can choose the quiet blocks and the other measure them without bias. */
    DN_HALVES = 2,
    /* The bands below this one are wider than a block. */
    DN_FIRST_FINE_BAND = 2,
};

typedef struct {
    float brightness;
    float kurtosis; /* Of the differences between nearby pixels; 3 for Gaussian noise. */
    /* The mean square of the coefficients, in 8-bit levels; 0 for a band that has none. */
    float energy[DN_HALVES][DN_CHANNELS][DN_BANDS];
} DnBlock;

/* Blocks with holes, and blocks that are mostly one flat colour, are left out. */
typedef struct {
    int colours;
    DnBlock *blocks;
    size_t count;
    size_t flat_count;
    int members[DN_HALVES][DN_BANDS]; /* Coefficients in each band. */
} DnSurvey;

/* Release `survey->blocks` with free(), whatever this returns. */
DnStatus dn_survey(const DnLayer *layer, DnRect area, DnMonitor monitor, DnSurvey *survey);

#endif
