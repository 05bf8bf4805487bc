/* Banding: an offset for each row and each column, which the sensor adds as it is read out. */
#ifndef DN_STRIPES_H
#define DN_STRIPES_H

#include "core/base/layer.h"
#include "core/base/status.h"
#include "core/noise/stripe_fit.h"

typedef struct {
    DnLines rows, columns;
} DnStripes;

/* Reads a few upright and a few level strips of the layer, from top to bottom, and only on the
 * calling thread. Release the stripes whatever this returns. */
DnStatus dn_stripes_measure(const DnLayer *layer, DnMonitor monitor, DnStripes *stripes);

void dn_stripes_release(DnStripes *stripes);

#endif
