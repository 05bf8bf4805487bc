#include "core/models/tensors.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "core/models/bytes.h"

static const uint8_t magic[8] = {'D', 'N', '2', 'T', 'E', 'N', 'S', '\n'};

enum {
    FORMAT_VERSION = 2,
    VERSION_AT = 8,
    COUNT_AT = 12,
    TENSORS_AT = 16,
    /* In a tensor's heading. */
    ROWS_AT = DN_TENSOR_NAME,
    COLUMNS_AT = ROWS_AT + DN_WORD,
    VALUE_BYTES_AT = COLUMNS_AT + DN_WORD,
    HEADING_BYTES = VALUE_BYTES_AT + DN_WORD,
};

bool dn_tensors_open(const uint8_t *bytes, size_t length, DnTensorFile *file)
{
    *file = (DnTensorFile){bytes, length - DN_WORD};
    return length >= TENSORS_AT + DN_WORD && memcmp(bytes, magic, sizeof magic) == 0 &&
           dn_get_word(bytes + VERSION_AT) == FORMAT_VERSION &&
           dn_get_word(bytes + file->length) == dn_checksum(bytes, file->length);
}

bool dn_tensors_find(DnTensorFile file, const char *name, DnTensor *tensor)
{
    size_t at = TENSORS_AT;
    for (uint32_t left = dn_get_word(file.bytes + COUNT_AT);
         left > 0 && file.length - at >= HEADING_BYTES; left--) {
        const uint8_t *const heading = file.bytes + at;
        const uint64_t rows = dn_get_word(heading + ROWS_AT);
        const uint64_t columns = dn_get_word(heading + COLUMNS_AT);
        const uint32_t value_bytes = dn_get_word(heading + VALUE_BYTES_AT);
        at += HEADING_BYTES;
        if ((value_bytes != 2 && value_bytes != 4) || rows > INT_MAX || columns > INT_MAX ||
            rows * columns > (file.length - at) / value_bytes)
            return false;
        if (strncmp((const char *)heading, name, DN_TENSOR_NAME) == 0) {
            *tensor = (DnTensor){file.bytes + at, (int)rows, (int)columns, value_bytes == 2};
            return true;
        }
        at += rows * columns * value_bytes;
    }
    return false;
}

static float float_of(uint32_t word)
{
    float value;
    memcpy(&value, &word, sizeof value);
    return value;
}

/* IEEE 754's binary16: a sign, 5 bits of exponent and 10 of fraction. */
static float float_of_half(uint32_t half)
{
    const uint32_t exponent = half >> 10 & 31, fraction = half & 1023;
    const float size = exponent == 0    ? (float)fraction * 0x1p-24F
                       : exponent == 31 ? INFINITY
                                        : float_of((exponent + 112) << 23 | fraction << 13);
    return half >> 15 ? -size : size;
}

float dn_tensor_at(DnTensor tensor, size_t index)
{
    return tensor.halves ? float_of_half(tensor.values[2 * index] |
                                         (uint32_t)tensor.values[2 * index + 1] << 8)
                         : float_of(dn_get_word(tensor.values + index * DN_WORD));
}
