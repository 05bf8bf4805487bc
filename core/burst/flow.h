/* Where each part of the reference lies in another frame. */
#ifndef DN_FLOW_H
#define DN_FLOW_H

#include "core/kernels/merge.h"

typedef struct {
    float x, y;
} DnVector;

/* A grid of cells. That at (column, row) has its centre at (column + 1, row + 1) times the spacing,
 * where the reference's corner is (0, 0). */
typedef struct {
    int columns, rows;
    float spacing;
    DnVector *shifts;
    DnVector fixed; /* Everywhere, if there are no cells. */
} DnFlow;

/* Between the cells around, if those move alike; at a moving thing's outline, the nearest's. */
DnVector dn_flow_at(const DnFlow *flow, float x, float y);

/* A shift as whole pixels, and the taps for the rest. */
typedef struct {
    int x, y;
    DnShiftTaps taps;
} DnShift;

DnShift dn_shift_of(DnVector vector);

#endif
