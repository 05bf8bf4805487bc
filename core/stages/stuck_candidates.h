/* Pixels that stand out from their surroundings, and so may be stuck. */
#ifndef DN_STUCK_CANDIDATES_H
#define DN_STUCK_CANDIDATES_H

#include "core/base/source.h"
#include "core/kernels/scratch.h"

enum {
    DN_CANDIDATE_REACH = 13,
    DN_NEIGHBOURHOOD_RADIUS = 4,
    DN_NEIGHBOURHOOD_SIDE = 2 * DN_NEIGHBOURHOOD_RADIUS + 1,
};

/* What the classifier sees. The pixels are less their surroundings, in units of the middle one, and
 * turned over if that is dark. So they do not depend on exposure. */
typedef struct {
    float pixels[DN_NEIGHBOURHOOD_SIDE * DN_NEIGHBOURHOOD_SIDE][DN_CHANNELS];
    float dark;                  /* 1 or 0. */
    float activity[DN_CHANNELS]; /* Around it, in the same units, as a logarithm. */
    float ground[DN_CHANNELS];   /* Each of R, G and B: the lesser of it and its surroundings, over
                                    the greater. */
    float height;                /* Its brightest colour or that of its surroundings, up to 1. */
} DnNeighbourhood;

typedef struct {
    int x, y;
    DnNeighbourhood neighbourhood;
} DnCandidate;

typedef void DnCandidateFn(void *user, const DnCandidate *candidate);

/* Reports those in `rect` in reading order. The source covers DN_CANDIDATE_REACH more, and is
 * neither tinted nor pushed. Returns false when memory is short. */
bool dn_stuck_find_candidates(const DnSource *source, DnRect rect, DnCandidateFn *report,
                              void *user, DnScratch scratch);

#endif
