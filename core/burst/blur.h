/* How much softer than the reference each frame is. */
#ifndef DN_BURST_BLUR_H
#define DN_BURST_BLUR_H

#include "core/base/team.h"
#include "core/burst/state.h"

/* Sets each used frame's `trust` and `blurred`. The frames are aligned, and the noise's tables set.
 */
DnStatus dn_burst_weigh_blur(DnBurst *burst, DnTeam *team);

#endif
