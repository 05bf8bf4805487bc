/* Corrects the measured noise by the differences between the frames, which no texture misleads. */
#ifndef DN_CALIBRATE_H
#define DN_CALIBRATE_H

#include "core/burst/state.h"

/* Sets the burst's precision and curves from its noise. */
void dn_burst_set_tables(DnBurst *burst);

/* Sets the leniency. Unless the noise is kept, changes its level and spectrum, and those tables. */
DnStatus dn_burst_calibrate(DnBurst *burst, bool keep_noise, DnTeam *team);

#endif
