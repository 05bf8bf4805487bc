#include "core/models/network.h"

#include <stdio.h>

#include "core/base/maths.h"

enum {
    ALIGNMENT = 64,
    SHIFT_MAX = 15,
};

static bool find_tensor(DnTensorFile file, const char *layer, const char *part, int rows,
                        int columns, DnTensor *tensor)
{
    char name[DN_TENSOR_NAME];
    (void)snprintf(name, sizeof name, "%s.%s", layer, part);
    return dn_tensors_find(file, name, tensor) && tensor->rows == rows &&
           tensor->columns == columns;
}

static DnNetworkLayer layer_of(const DnLayerShape *shape)
{
    return (DnNetworkLayer){.outputs = dn_round_up(shape->outputs, DN_PANEL),
                            .kernel_rows = shape->kernel_rows,
                            .row_length = shape->row_length,
                            .limit = INT16_MAX,
                            .rectified = shape->rectified};
}

static size_t bytes_of(DnNetworkLayer layer)
{
    const int winograd = layer.kernel_rows == 3 ? layer.row_length / 3 * DN_PRODUCTS : 0;
    return layer.outputs *
           (sizeof(int32_t) + (dn_paired_inputs(&layer) + winograd) * sizeof(int16_t));
}

/* The most fraction bits with which the weights fit 16 bits and any sum 32, in Winograd's form too.
 * -1 if there are none, or a value is not finite. */
static int shift_for(DnTensor weights, DnTensor biases, bool convolves)
{
    double room = 1 << SHIFT_MAX;
    for (size_t o = 0; o < (size_t)weights.rows; o++) {
        double sum = fabsf(dn_tensor_at(biases, o)) / (convolves ? 32 : 128);
        for (size_t i = 0; i < (size_t)weights.columns; i++) {
            const double size = fabsf(dn_tensor_at(weights, o * weights.columns + i));
            room = fmin(room, INT16_MAX / (convolves ? 9 * 1.01 : 1) / (size + 1e-9));
            sum += size;
        }
        if (!isfinite(sum))
            return -1;
        /* Rounding may add a half to each weight. */
        room =
            fmin(room, (INT32_MAX / (double)INT16_MAX - weights.columns / 2.0 - 8) / (sum + 1e-9));
    }
    return room >= 1 ? ilogb(room) : -1;
}

static bool read_layer(DnTensorFile file, const DnLayerShape *shape, int32_t *storage,
                       DnNetworkLayer *layer)
{
    *layer = layer_of(shape);
    const int inputs = shape->kernel_rows * shape->row_length;
    DnTensor weights, biases;
    if (!find_tensor(file, shape->name, "weight", shape->outputs, inputs, &weights) ||
        !find_tensor(file, shape->name, "bias", shape->outputs, 1, &biases))
        return false;
    layer->shift = shift_for(weights, biases, shape->kernel_rows == 3);
    if (layer->shift < 0)
        return false;
    int16_t *const panels = (int16_t *)(storage + layer->outputs);
    const double one = 1 << layer->shift;
    for (ptrdiff_t o = 0; o < shape->outputs; o++) {
        storage[o] = (int32_t)floor((dn_tensor_at(biases, o) * DN_ACTIVATION_ONE + 0.5) * one);
        for (ptrdiff_t i = 0; i < inputs; i++)
            panels[dn_weight_index(layer, o, i)] =
                (int16_t)lrint(dn_tensor_at(weights, o * inputs + i) * one);
    }
    layer->biases = storage;
    layer->weights = panels;
    if (shape->kernel_rows == 3) {
        int16_t *const winograd = panels + layer->outputs * dn_paired_inputs(layer);
        dn_winograd_weights(layer, winograd);
        layer->winograd = winograd;
    }
    return true;
}

DnStatus dn_network_read(DnTensorFile file, const DnLayerShape *shapes, int count,
                         DnNetworkLayer **layers)
{
    *layers = NULL;
    size_t bytes = 0;
    for (int i = 0; i < count; i++)
        bytes += bytes_of(layer_of(&shapes[i]));
    DnNetworkLayer *const parsed = calloc(1, count * sizeof *parsed + ALIGNMENT + bytes);
    if (!parsed)
        return DN_ERROR_MEMORY;
    char *storage = (char *)(parsed + count);
    storage += ALIGNMENT - (uintptr_t)storage % ALIGNMENT;
    for (int i = 0; i < count; storage += bytes_of(parsed[i++]))
        if (!read_layer(file, &shapes[i], (int32_t *)storage, &parsed[i])) {
            free(parsed);
            return DN_ERROR_WEIGHTS;
        }
    *layers = parsed;
    return DN_OK;
}
