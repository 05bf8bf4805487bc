/* Takes measured stripes out of the pixels.
 *
 * Their strength varies along a line: a tone curve raises them in the shadows, and highlights and
 * borders have none. So each place loses the multiple of them that fits it best. */
#ifndef DN_DESTRIPE_H
#define DN_DESTRIPE_H

#include "core/base/source.h"
#include "core/kernels/scratch.h"
#include "core/noise/stripes.h"

enum {
    DN_DESTRIPE_REACH = 41,
};

/* Changes `rect` of the source's pixels, but not its planes, which cover DN_DESTRIPE_REACH more.
 * Returns false when memory is short. */
bool dn_destripe(const DnSource *source, const DnLayer *layer, const DnStripes *stripes,
                 float share, DnRect rect, DnScratch scratch);

#endif
