#include "core/models/network.h"

#include <stdio.h>

#include "core/base/maths.h"

enum {
    ALIGNMENT = 64,
};

static bool find_tensor(DnTensorFile file, const char *layer, const char *part, int rows,
                        int columns, DnTensor *tensor)
{
    char name[DN_TENSOR_NAME];
    (void)snprintf(name, sizeof name, "%s.%s", layer, part);
    return dn_tensors_find(file, name, tensor) && tensor->rows == rows &&
           tensor->columns == columns;
}

static bool read_float(DnTensor tensor, size_t index, float *value)
{
    *value = dn_tensor_at(tensor, index);
    return isfinite(*value);
}

static size_t floats_of(const DnLayerShape *shape)
{
    const int winograd = shape->kernel_rows == 3 ? shape->row_length / 3 * DN_PRODUCTS : 0;
    return (size_t)dn_round_up(shape->outputs, DN_PANEL) *
           (1 + shape->kernel_rows * shape->row_length + winograd);
}

static bool read_layer(DnTensorFile file, const DnLayerShape *shape, float *storage,
                       DnNetworkLayer *layer)
{
    const int inputs = shape->kernel_rows * shape->row_length,
              padded = dn_round_up(shape->outputs, DN_PANEL);
    float *const panels = storage + padded;
    *layer = (DnNetworkLayer){panels,
                              storage,
                              padded,
                              shape->kernel_rows,
                              shape->row_length,
                              .rectified = shape->rectified};
    DnTensor weights, biases;
    bool sound = find_tensor(file, shape->name, "weight", shape->outputs, inputs, &weights) &&
                 find_tensor(file, shape->name, "bias", shape->outputs, 1, &biases);
    for (size_t o = 0; sound && o < (size_t)shape->outputs; o++) {
        sound = read_float(biases, o, &storage[o]);
        for (size_t i = 0; sound && i < (size_t)inputs; i++)
            sound = read_float(weights, o * inputs + i,
                               &panels[(o / DN_PANEL * inputs + i) * DN_PANEL + o % DN_PANEL]);
    }
    if (shape->kernel_rows == 3) {
        float *const winograd = panels + (ptrdiff_t)padded * inputs;
        dn_winograd_weights(layer, winograd);
        layer->winograd = winograd;
    }
    return sound;
}

DnStatus dn_network_read(DnTensorFile file, const DnLayerShape *shapes, int count,
                         DnNetworkLayer **layers)
{
    *layers = NULL;
    size_t floats = 0;
    for (int i = 0; i < count; i++)
        floats += floats_of(&shapes[i]);
    DnNetworkLayer *const parsed =
        calloc(1, count * sizeof *parsed + ALIGNMENT + floats * sizeof(float));
    if (!parsed)
        return DN_ERROR_MEMORY;
    char *const end = (char *)(parsed + count);
    float *storage = (float *)(end + ALIGNMENT - (uintptr_t)end % ALIGNMENT);
    for (int i = 0; i < count; storage += floats_of(&shapes[i++]))
        if (!read_layer(file, &shapes[i], storage, &parsed[i])) {
            free(parsed);
            return DN_ERROR_WEIGHTS;
        }
    *layers = parsed;
    return DN_OK;
}
