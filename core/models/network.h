/* A network's layers, read from the file of named tensors that docs/formats.md describes. */
#ifndef DN_NETWORK_H
#define DN_NETWORK_H

#include <stddef.h>
#include <stdint.h>

#include "core/base/network_layer.h"
#include "core/base/status.h"

/* A layer's tensors are NAME.weight, with a row for each output, and NAME.bias. */
typedef struct {
    const char *name;
    int outputs, kernel_rows, row_length;
    bool rectified;
} DnLayerShape;

/* Gives one DnNetworkLayer for each shape, with its outputs padded by zeros. free() releases them
 * all.
 */
DnStatus dn_network_parse(const uint8_t *bytes, size_t length, const DnLayerShape *shapes,
                          int count, DnNetworkLayer **layers);

#endif
