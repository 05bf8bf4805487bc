/* The colour cast of skewed noise.
 *
 * Clipping and the tone curve move the mean of strong noise, and not its median. The other stages
 * keep the mean, so this one takes a step from there towards the median. */
#ifndef DN_CAST_H
#define DN_CAST_H

#include "core/stages/coarse.h"

enum {
    DN_CAST_REACH = 32,
};

/* The cast in each channel of `rect`, at the reduced size. `removed` covers DN_CAST_REACH more.
 * Returns false when memory is short. */
bool dn_cast_find(const DnPlane *removed, int colours, DnEncoding encoding, DnRect rect,
                  DnPlane *cast, DnScratch scratch);

#endif
