/* Measures from the frames' differences how far the noise exceeds the profile, in each class of
 * patch. A camera's processing leaves more of it at edges, and texture does not mislead this. */
#ifndef DN_BURST_EXCESS_H
#define DN_BURST_EXCESS_H

#include "core/base/team.h"
#include "core/burst/state.h"

/* Sets the burst's classes. Unless the noise was `given`, it also corrects the profile. */
DnStatus dn_burst_measure_excess(DnBurst *burst, bool given, DnTeam *team);

#endif
