/* The second stage's network, which tools/training/networks/refiner.py trains: a small U-Net.
 *
 * It works on sites of 2 by 2 pixels, and on a half and a quarter of that size. Its grids are
 * anchored at (0, 0). Rows stream through the layers, so it holds only a few of each. */
#ifndef DN_REFINER_H
#define DN_REFINER_H

#include "core/stages/scratch.h"

enum {
    DN_SITE = 2,
    DN_SITE_PIXELS = DN_SITE * DN_SITE,
    DN_REFINER_INPUTS = 40,
    DN_REFINER_OUTPUTS = DN_PANEL, /* Each channel's four pixels, and then padding. */
};

/* `sites` is one row. Each row is asked for, and given, once and from the top down. */
typedef struct {
    void (*input)(void *user, DnRect sites, float *values);
    void (*output)(void *user, DnRect sites, const float *values);
    void *user;
} DnRefinerEnds;

/* The sites whose inputs the outputs at `sites` depend on. */
DnRect dn_refiner_field(DnRect sites);

DnStatus dn_refiner_run(DnRect sites, DnRefinerEnds ends, DnScratch *scratch);

/* How many that takes, for the benchmark. */
double dn_refiner_multiplications(DnRect sites);

#endif
