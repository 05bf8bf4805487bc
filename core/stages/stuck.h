/* Mends hot and dead pixels. A small network, the inspector, tells them from stars, catchlights and
 * print, and says how far demosaicing and JPEG have spread each. tools/training/networks/inspector.py trains
 * it. */
#ifndef DN_STUCK_H
#define DN_STUCK_H

#include "core/stages/suspects.h"

enum {
    DN_STAIN_MAX = DN_PORTRAIT_RADIUS - 1, /* The largest radius that is mended. */
    DN_STUCK_REACH = DN_STAIN_MAX + DN_SUSPECT_REACH,
};

typedef struct {
    float odds;     /* That it is stuck, as a logarithm. */
    float radii[2]; /* Of its stain in the luma, and in the chroma. */
} DnInspection;

DnStatus dn_stuck_inspect(const DnPortrait *portrait, const DnKernels *kernels,
                          DnInspection *inspection);

/* Changes the source's pixels in and around `rect`, but not its planes, which cover DN_STUCK_REACH
 * more. `readiness` is from 0 to 1. Adds the number that it found in `rect` to `count`. */
DnStatus dn_stuck_mend(const DnSource *source, float readiness, DnRect rect, int *count,
                       DnScratch *scratch);

#endif
