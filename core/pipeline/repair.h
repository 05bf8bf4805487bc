/* A layer as it would be without its stuck pixels and stripes. The noise is measured in that, and
 * removed from that. */
#ifndef DN_REPAIR_H
#define DN_REPAIR_H

#include "core/base/settings.h"
#include "core/base/source.h"
#include "core/kernels/scratch.h"
#include "core/noise/stripes.h"

typedef struct {
    float hot_pixels, banding; /* As in the settings. */
    DnStripes stripes;         /* Borrowed. */
} DnRepairs;

/* Serves one thread. Set the first four members, and zero the rest. */
typedef struct {
    const DnLayer *damaged;
    DnRepairs repairs;
    DnWorkspace *workspace; /* Used during each read. */
    /* Looks at nothing beyond what is asked for. That is quicker for samples, and a little less
     * exact at their rims. */
    bool confined;

    int stuck_pixels; /* Found so far. */
    DnStatus status;  /* Why the last read failed. */
    DnSource source;
} DnRepairer;

/* `stripes` may be empty. */
DnRepairs dn_repairs_for(const DnSettings *settings, const DnStripes *stripes);

/* How much further than a pixel the settings make it look. */
int dn_repair_reach(const DnSettings *settings);

/* It is the damaged layer itself if there is nothing to repair. */
DnLayer dn_repaired_layer(DnRepairer *repairer);

/* The status of a call that read that layer, with the true cause if a read failed. */
DnStatus dn_repairer_explain(const DnRepairer *repairer, DnStatus status);

void dn_repairer_release(DnRepairer *repairer);

static inline bool dn_repairs_any(const DnRepairs *repairs)
{
    return repairs->hot_pixels > 0 || repairs->banding > 0;
}

#endif
