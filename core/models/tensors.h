/* A file of named tensors, which holds a network's weights. Numbers are little-endian.
 *
 *     "DN2TENS\n"; as uint32, the version (2) and the number of tensors
 *     for each: its name, padded with zeros; as uint32, its rows, its columns, and the bytes of a
 *         value (2 or 4); its floats, row by row
 *     the CRC-32 of all that
 *
 * A layer is NAME.weight, with a row for each output, and NAME.bias. A convolution's inputs go by
 * row, column and then channel. Tensors named example.* are what the trainer's model gave for a
 * fixed input; a test holds the core to them. */
#ifndef DN_TENSORS_H
#define DN_TENSORS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    DN_TENSOR_NAME = 24, /* Bytes, with the final NUL. */
};

/* Both point into the bytes that were opened. */
typedef struct {
    const uint8_t *bytes;
    size_t length; /* Without the checksum. */
} DnTensorFile;

typedef struct {
    const uint8_t *values;
    int rows, columns;
    bool halves; /* Its floats have 16 bits. */
} DnTensor;

/* False if the bytes are not a whole file of this version. */
bool dn_tensors_open(const uint8_t *bytes, size_t length, DnTensorFile *file);

bool dn_tensors_find(DnTensorFile file, const char *name, DnTensor *tensor);

/* Values go row by row. */
float dn_tensor_at(DnTensor tensor, size_t index);

#endif
