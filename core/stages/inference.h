/* The second stage's network, which tools/training/networks/refiner.py trains: a small U-Net.
 *
 * It works on groups of 2 by 2 pixels, and on a half and a quarter of that size. Its grids are
 * anchored at (0, 0). Rows stream through the layers, so it holds only a few of each. */
#ifndef DN_REFINE_NETWORK_H
#define DN_REFINE_NETWORK_H

#include "core/stages/scratch.h"

enum {
    DN_GROUP_SIDE = 2,
    DN_GROUP_PIXELS = DN_GROUP_SIDE * DN_GROUP_SIDE,
    DN_REFINER_INPUTS = 40,
    DN_REFINER_OUTPUTS = DN_PANEL, /* Each channel's four pixels, and then padding. */
};

/* `groups` is one row. Each row is asked for, and given, once and from the top down. */
typedef struct {
    void (*input)(void *user, DnRect groups, float *values);
    void (*output)(void *user, DnRect groups, const float *values);
    void *user;
} DnRefinerEnds;

/* The groups whose inputs the outputs at `groups` depend on. */
DnRect dn_refiner_field(DnRect groups);

DnStatus dn_refiner_run(DnRect groups, DnRefinerEnds ends, DnScratch scratch);

/* How many that takes, for the benchmark. */
double dn_refiner_multiplications(DnRect groups);

#endif
