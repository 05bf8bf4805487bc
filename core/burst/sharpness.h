/* How sharp a frame is, to choose the reference by. */
#ifndef DN_SHARPNESS_H
#define DN_SHARPNESS_H

#include "core/base/status.h"
#include "core/kernels/kernels.h"

/* Its fine detail over its coarse, in the direction that has less, as shake blurs one. That does
 * not change with the exposure or the noise, and little with the framing. */
DnStatus dn_sharpness(const DnLayer *layer, const DnKernels *kernels, double *sharpness);

/* Squares spread over a layer, on GIMP's tiles: at most `most` along each side. */
int dn_sample_count(const DnLayer *layer, int most);
DnRect dn_sample_square(const DnLayer *layer, int most, int index);

#endif
