/* Frames that share their noise, as copies and the frames of a video do, count together as one. */
#ifndef DN_BURST_COPIES_H
#define DN_BURST_COPIES_H

#include "core/base/team.h"
#include "core/burst/state.h"

/* Tells which frames are copies of the reference, and lowers the trust in all that share noise. */
DnStatus dn_burst_weigh_copies(DnBurst *burst, DnTeam *team);

#endif
