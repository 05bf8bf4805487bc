#include "core/models/network.h"

#include <stdio.h>
#include <string.h>

#include "core/base/maths.h"
#include "core/models/bytes.h"

static const uint8_t magic[8] = {'D', 'N', '2', 'T', 'E', 'N', 'S', '\n'};

enum {
    FORMAT_VERSION = 1,
    VERSION_AT = 8,
    COUNT_AT = 12,
    TENSORS_AT = 16,
    NAME_BYTES = 24,
    HEADING_BYTES = NAME_BYTES + 2 * DN_WORD,
    ALIGNMENT = 64,
};

typedef struct {
    const uint8_t *bytes;
    size_t length; /* Without the checksum. */
} File;

/* The values of the tensor with that name and shape, or NULL. */
static const uint8_t *find_tensor(File file, const char *layer, const char *part, int rows,
                                  int columns)
{
    char name[NAME_BYTES] = {0};
    (void)snprintf(name, sizeof name, "%s.%s", layer, part);
    size_t at = TENSORS_AT;
    for (uint32_t left = dn_get_word(file.bytes + COUNT_AT);
         left > 0 && file.length - at >= HEADING_BYTES; left--) {
        const uint8_t *const heading = file.bytes + at;
        const uint64_t high = dn_get_word(heading + NAME_BYTES),
                       wide = dn_get_word(heading + NAME_BYTES + DN_WORD);
        at += HEADING_BYTES;
        if (high * wide > (file.length - at) / DN_WORD)
            return NULL;
        if (memcmp(heading, name, NAME_BYTES) == 0)
            return high == (uint64_t)rows && wide == (uint64_t)columns ? file.bytes + at : NULL;
        at += high * wide * DN_WORD;
    }
    return NULL;
}

static bool read_float(const uint8_t *values, size_t index, float *value)
{
    const uint32_t word = dn_get_word(values + index * DN_WORD);
    memcpy(value, &word, DN_WORD);
    return isfinite(*value);
}

static size_t floats_of(const DnLayerShape *shape)
{
    const int winograd = shape->kernel_rows == 3 ? shape->row_length / 3 * DN_PRODUCTS : 0;
    return (size_t)dn_round_up(shape->outputs, DN_PANEL) *
           (1 + shape->kernel_rows * shape->row_length + winograd);
}

static bool read_layer(File file, const DnLayerShape *shape, float *storage, DnNetworkLayer *layer)
{
    const int inputs = shape->kernel_rows * shape->row_length,
              padded = dn_round_up(shape->outputs, DN_PANEL);
    const uint8_t *const weights = find_tensor(file, shape->name, "weight", shape->outputs, inputs);
    const uint8_t *const biases = find_tensor(file, shape->name, "bias", shape->outputs, 1);
    float *const panels = storage + padded;
    *layer = (DnNetworkLayer){
        panels, storage, padded, shape->kernel_rows, shape->row_length, shape->rectified, NULL};
    bool sound = weights && biases;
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

DnStatus dn_network_parse(const uint8_t *bytes, size_t length, const DnLayerShape *shapes,
                          int count, DnNetworkLayer **layers)
{
    *layers = NULL;
    const File file = {bytes, length - DN_WORD};
    if (length < TENSORS_AT + DN_WORD || memcmp(bytes, magic, sizeof magic) != 0 ||
        dn_get_word(bytes + VERSION_AT) != FORMAT_VERSION ||
        dn_get_word(bytes + file.length) != dn_checksum(bytes, file.length))
        return DN_ERROR_WEIGHTS;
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
