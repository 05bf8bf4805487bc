/* DCT2net with smooth shrinkage on one crop: its loss, and the gradient of that loss. */
#ifndef TRAIN_NETWORK_H
#define TRAIN_NETWORK_H

#include <stdbool.h>

/* With n = size * size: n rows of n floats, one row for each coefficient. As an input the two are
 * inverses; as a gradient they are the partial derivatives, each with the other held still. */
typedef struct {
    float *analysis;
    float *synthesis;
} Matrices;

/* Square pictures of the network's crop side, each with ATOM_ROW floats of slack. */
typedef struct {
    float *noisy;
    float *clean;
    float *importance; /* Multiplies each pixel's squared error. */
    float sigma;       /* What the thresholds assume. */
    float *covariance; /* Of a patch's noise over sigma squared, n by n; NULL if it is white. */
} Sample;

typedef struct Network Network;

/* `thinned` uses one patch in eight, as the hybrid does under camera noise. */
Network *network_new(int size, int crop, bool before_aggregation, bool thinned);
void network_free(Network *network);

/* Returns the mean weighted squared error of the pixels that all their patches cover, or of the
 * patches before aggregation, and sets `gradient`. The shrinkage's exponent is 2 * m. */
double network_run(Network *network, const Matrices *matrices, int m, const Sample *sample,
                   const Matrices *gradient);

#endif
