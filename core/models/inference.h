/* Runs a convolutional network. Rows stream through its layers, so only a few of each are held. */
#ifndef DN_INFERENCE_H
#define DN_INFERENCE_H

#include "core/kernels/scratch.h"
#include "core/models/graph.h"

/* `row` is one high. Each row is asked for, and given, once and from the top down. */
typedef struct {
    void (*input)(void *user, DnRect row, float *values);
    void (*output)(void *user, DnRect row, const float *values);
    void *user;
} DnNetworkEnds;

/* The network's grids are anchored at (0, 0), so an output is the same in every `rect`. Inputs are
 * rounded to activations. */
DnStatus dn_infer(const DnGraph *network, DnRect rect, DnNetworkEnds ends, DnScratch scratch);

/* Packed vectors of floats. Sizes are in bytes. */
typedef struct {
    const void *inputs;
    size_t input_size;
    void *outputs;
    size_t output_size;
} DnVectors;

#define DN_VECTORS(inputs, outputs)                                                                \
    ((DnVectors){inputs, sizeof *(inputs), outputs, sizeof *(outputs)})

/* Runs a network of pointwise layers on each of `count` vectors. */
DnStatus dn_infer_each(const DnGraph *network, int count, DnVectors vectors, DnScratch scratch);

#endif
