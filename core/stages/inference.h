/* Runs a convolutional network. Rows stream through its layers, so only a few of each are held. */
#ifndef DN_INFERENCE_H
#define DN_INFERENCE_H

#include "core/models/graph.h"
#include "core/stages/scratch.h"

/* `row` is one high. Each row is asked for, and given, once and from the top down. */
typedef struct {
    void (*input)(void *user, DnRect row, float *values);
    void (*output)(void *user, DnRect row, const float *values);
    void *user;
} DnNetworkEnds;

/* The network's grids are anchored at (0, 0), so an output is the same in every `rect`. */
DnStatus dn_infer(const DnGraph *network, DnRect rect, DnNetworkEnds ends, DnScratch scratch);

#endif
