/* Mends hot and dead pixels. A small network tells them from stars, catchlights and
 * print, and says how far demosaicing and JPEG have spread each.
 * tools/training/networks/hot_pixel_classifier.py trains it. */
#ifndef DN_STUCK_H
#define DN_STUCK_H

#include "core/stages/stuck_candidates.h"

enum {
    DN_FOOTPRINT_MAX = DN_NEIGHBOURHOOD_RADIUS - 1, /* The largest radius that is mended. */
    DN_STUCK_REACH = DN_FOOTPRINT_MAX + DN_CANDIDATE_REACH,
};

typedef struct {
    float odds;     /* That it is stuck, as a logarithm. */
    float radii[2]; /* Of its footprint in the luma, and in the chroma. */
} DnClassification;

DnStatus dn_stuck_classify(const DnNeighbourhood *neighbourhood, const DnKernels *kernels,
                           DnClassification *classification);

/* Changes the source's pixels in and around `rect`, but not its planes, which cover DN_STUCK_REACH
 * more. `readiness` is from 0 to 1. Adds the number that it found in `rect` to `count`. */
DnStatus dn_stuck_mend(const DnSource *source, float readiness, DnRect rect, int *count,
                       DnScratch scratch);

#endif
