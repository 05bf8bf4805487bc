/* The learned weights that come with the program. Each is read when it is first asked for, on any
 * thread, and then stays unchanged until the process ends. */
#ifndef DN_BUNDLED_H
#define DN_BUNDLED_H

#include "core/models/graph.h"
#include "core/models/transform.h"

DnStatus dn_bundled_transform(int size, DnNoiseModel family, const DnTransform **transform);

typedef enum {
    DN_NETWORK_ESTIMATOR,
    DN_NETWORK_HOT_PIXELS,
    DN_NETWORKS,
} DnNetworkName;

/* A network is always asked for with the same shapes. */
DnStatus dn_bundled_network(DnNetworkName name, const DnLayerShape *shapes, int count,
                            const DnNetworkLayer **layers);

/* Each has a second stage of its own. One small network for all three gains half as much. */
typedef enum {
    DN_FAMILY_WHITE,
    DN_FAMILY_RAW,       /* As a sensor or film leaves it. */
    DN_FAMILY_PROCESSED, /* Smoothed or compressed since. */
    DN_FAMILIES,
} DnNoiseFamily;

DnStatus dn_bundled_refiner(DnNoiseFamily family, const DnGraph **graph);

#endif
