/* Factors on the noise's variance, at a finer scale than its map has. */
#ifndef DN_FACTORS_H
#define DN_FACTORS_H

#include <stddef.h>

#include "core/base/layer.h"

/* One for each of `cells`, which are squares of `side` pixels from the layer's corner on. Without
 * values, all are 1. */
typedef struct {
    DnRect cells;
    int side;
    float *values;
} DnNoiseFactors;

/* False when memory is short. */
bool dn_factors_allocate(DnNoiseFactors *factors, DnRect cells, int side);
void dn_factors_release(DnNoiseFactors *factors);

static inline float *dn_factor_cell(const DnNoiseFactors *factors, int column, int row)
{
    return factors->values + (ptrdiff_t)(row - factors->cells.y) * factors->cells.width +
           (column - factors->cells.x);
}

/* Bilinear, at a pixel's corner. Beyond the cells, the outermost go on. There have to be values. */
float dn_factor_at(const DnNoiseFactors *factors, int x, int y);

#endif
