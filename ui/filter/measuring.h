/* What the filter's background threads find out about the layer. */
#ifndef DN_MEASURING_H
#define DN_MEASURING_H

#include <glib.h>

#include "core/examine.h"

typedef struct {
    const DnLayer *layer;
    DnSettings settings;
    GBytes *findings; /* Of the layer. Tasks borrow its stripes, so it counts references. */
    DnRect box;
    DnMeasurement noise;
    bool stuck_pixels, stripes;
    DnStatus status;
} DnMeasuring;

void dn_measuring_free(void *data);

/* Sets the findings, after the repairs that the settings ask for. */
void dn_measuring_layer(void *data, DnMonitor monitor);
/* Sets the noise. */
void dn_measuring_box(void *data, DnMonitor monitor);
/* Looks for stuck pixels and stripes. */
void dn_measuring_faults(void *data, DnMonitor monitor);

#endif
