/* The file of named tensors that docs/formats.md describes. */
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
