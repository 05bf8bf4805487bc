/* A network's layers, read from a file of tensors. */
#ifndef DN_NETWORK_H
#define DN_NETWORK_H

#include "core/base/network_layer.h"
#include "core/base/status.h"
#include "core/models/tensors.h"

/* A layer's tensors are NAME.weight, with a row for each output, and NAME.bias. */
typedef struct {
    const char *name;
    int outputs, kernel_rows, row_length;
    bool rectified;
} DnLayerShape;

/* Gives a layer for each shape, with its outputs padded by zeros. free() releases them all. */
DnStatus dn_network_read(DnTensorFile file, const DnLayerShape *shapes, int count,
                         DnNetworkLayer **layers);

#endif
