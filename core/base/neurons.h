/* The weights of one layer of a network. */
#ifndef DN_NEURONS_H
#define DN_NEURONS_H

#include <stdbool.h>

enum {
    DN_PANEL = 16, /* Outputs that are computed together. */
    DN_RUNS_MAX = 3,
};

/* A pixel holds its channels together, so its inputs are `runs` stretches of `run` floats: 3 of
 * 3 * channels for a 3 by 3 convolution. */
typedef struct {
    const float *weights; /* For each DN_PANEL outputs, each input's DN_PANEL weights. */
    const float *biases;
    int outputs; /* A multiple of DN_PANEL. */
    int runs, run;
    bool rectified; /* Negative results become 0. */
} DnNeurons;

#endif
