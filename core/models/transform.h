/* A learned transform and its file format, which docs/formats.md describes. */
#ifndef DN_TRANSFORM_H
#define DN_TRANSFORM_H

#include <stddef.h>
#include <stdint.h>

#include "core/base/settings.h"

enum {
    DN_TRANSFORM_FILE_MAX = 256 * 1024, /* Bytes. */
};

/* With n = size * size, both matrices have n rows of n floats, one row for each coefficient.
 * Coefficient 0 carries the patch's level and is never thresholded. */
typedef struct {
    int size;
    DnNoiseModel trained_for;
    float *synthesis; /* Row j is column j of the paper's P: a basis vector. */
    float *analysis;  /* The inverse of P. */
} DnTransform;

/* Copies `synthesis` and inverts it. */
DnStatus dn_transform_new(int size, DnNoiseModel trained_for, const float *synthesis,
                          DnTransform **transform);
DnStatus dn_transform_parse(const uint8_t *bytes, size_t length, DnTransform **transform);
void dn_transform_free(DnTransform *transform);

size_t dn_transform_file_length(int size);
/* Fills dn_transform_file_length(transform->size) bytes. */
void dn_transform_serialise(const DnTransform *transform, uint8_t *bytes);

#endif
