/* Which pixels of a roughly denoised picture are edges. */
#ifndef DN_CLASSIFY_H
#define DN_CLASSIFY_H

#include "core/base/filter.h"
#include "core/base/settings.h"
#include "core/kernels/scratch.h"

enum {
    /* Canny's hysteresis follows a weak edge this many pixels from a strong one. Without a bound,
     * a tile could not agree with the whole. */
    DN_HYSTERESIS_REACH = 12,
    /* And the blur, Sobel's filter, and the comparison with both neighbours. */
    DN_CLASSIFY_REACH = DN_HYSTERESIS_REACH + DN_BLUR_RADIUS + 2,
};

/* Sets `edges` in `rect` at least. `threshold` is in the units of `luma`. Returns false when memory
 * is short. */
bool dn_classify(DnClassifier classifier, const DnPlane *luma, float threshold, DnRect rect,
                 DnFlags *edges, DnScratch scratch);

#endif
