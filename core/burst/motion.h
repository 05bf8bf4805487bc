/* The few smooth motions that most of a frame follows: the camera's, or a sky's and the ground's.
 * They are far more precise than one window, and hold where a window has nothing to go by. */
#ifndef DN_MOTION_H
#define DN_MOTION_H

#include "core/burst/match.h"

enum {
    DN_MOTIONS_MAX = 3,
    DN_MOTION_TERMS = 6,
};

/* Each component of the shift is a quadratic in the place, which goes from -1 to 1 along the longer
 * side. That holds a turn of the camera, and a rolling shutter's shear. */
typedef struct {
    float x[DN_MOTION_TERMS], y[DN_MOTION_TERMS];
} DnMotion;

typedef struct {
    int count; /* At least 1. The first is that of most of the picture. */
    DnMotion motions[DN_MOTIONS_MAX];
} DnMotions;

DnVector dn_motion_at(const DnMotion *motion, DnVector place);

/* For the next larger level. */
void dn_motions_double(DnMotions *motions);

typedef struct {
    DnVector place;
    DnMatch match;
} DnPlacedMatch;

/* Replaces the motions, which are among its guesses, as is that of frames which lie `still`. `size`
 * is the level's longer side. It reorders the matches. */
void dn_motions_fit(DnPlacedMatch *matches, int count, DnVector still, int size,
                    DnMotions *motions);

#endif
