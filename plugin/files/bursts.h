/* Finds the bursts among a folder's pictures: frames of one size and format from one folder, taken
 * within seconds of each other, that show one scene. */
#ifndef DN_FILES_BURSTS_H
#define DN_FILES_BURSTS_H

#include "host/batch/batch.h"
#include "plugin/files/listing.h"

/* Sets `burst` in those of the DnListed that are frames. The monitor may stop it. Any thread may
 * call it. */
void dn_find_bursts(const GPtrArray *listed, DnBatchMonitor monitor);

#endif
