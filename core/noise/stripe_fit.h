/* Tells stripes from the picture's own lines. Stripes are the same at both ends of a line, are
 * about as strong in every part of the frame, and do not much exceed the random noise. A horizon is
 * a rare and strong step, a window ends somewhere, and a blind is strong and repeats. */
#ifndef DN_STRIPE_FIT_H
#define DN_STRIPE_FIT_H

#include <stdbool.h>

#include "core/base/colour.h"

/* The rows, or the columns. */
typedef struct {
    float (*offsets)[DN_CHANNELS]; /* Each one's, in opponent colour; NULL without stripes. */
    double prominence;             /* Their root mean square, over that of the random noise. */
} DnLines;

/* Short pieces of each line. Every table has a row of `count` for each line. */
typedef struct {
    int lines, count, colours;
    float *means[DN_CHANNELS];
    /* The variance along the piece, summed over the channels. A piece at 0 is left out: it is
     * missing, clipped or painted, and has no stripes to show. */
    float *roughness;
} DnSegments;

/* Every piece is missing at first. False when memory is short, here and below. */
bool dn_segments_init(DnSegments *segments, int lines, int count, int colours);
void dn_segments_release(DnSegments *segments);

/* Spoils the means. */
bool dn_stripe_fit(const DnSegments *segments, DnLines *lines);

#endif
