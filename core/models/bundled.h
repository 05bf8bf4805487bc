/* The learned weights that come with the program. Each is read when it is first asked for, on any
 * thread, and then stays unchanged until the process ends. */
#ifndef DN_BUNDLED_H
#define DN_BUNDLED_H

#include "core/models/graph.h"
#include "core/models/transform.h"

DnStatus dn_bundled_transform(int size, DnNoiseModel family, const DnTransform **transform);

/* It is always asked for with the same shapes. */
DnStatus dn_bundled_hot_pixel_classifier(const DnLayerShape *shapes, int count,
                                         const DnNetworkLayer **layers);

typedef enum {
    DN_GRAPH_REFINER,
    /* The parts of the estimator. */
    DN_GRAPH_PIXELS,
    DN_GRAPH_START,
    DN_GRAPH_BLOCK_0,
    DN_GRAPH_BLOCK_1,
    DN_GRAPH_BLOCK_2,
    DN_GRAPH_WHOLE_0,
    DN_GRAPH_WHOLE_1,
    DN_GRAPH_WHOLE_2,
    DN_GRAPHS,
} DnGraphName;

DnStatus dn_bundled_graph(DnGraphName name, const DnGraph **graph);

#endif
