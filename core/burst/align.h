/* Finds a frame's flow, from the smallest level of the pyramids to the largest. */
#ifndef DN_ALIGN_H
#define DN_ALIGN_H

#include "core/burst/flow.h"
#include "core/burst/pyramid.h"
#include "core/kernels/kernels.h"

typedef struct {
    const DnKernels *kernels;
    DnPyramidShape shape;
    const DnPyramid *reference, *frame;
    DnVector still; /* The shift that the layers' offsets give. */
    DnTeam *team;   /* It is only asked whether to go on. */
} DnAlignment;

/* `flow` gets each cell's own shift, and `camera` those of the few smooth motions alone. The caller
 * frees the shifts of both, whatever this returns. */
DnStatus dn_align(const DnAlignment *alignment, DnFlow *flow, DnFlow *camera);

#endif
