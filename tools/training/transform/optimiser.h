/* Adam, either on the parameters as in the paper, or in the eigenvectors of the gradient's row and
 * column covariances (SOAP), which is slightly ahead in short runs. */
#ifndef TRAIN_OPTIMISER_H
#define TRAIN_OPTIMISER_H

#include <stddef.h>

typedef enum {
    OPTIMISER_SOAP,
    OPTIMISER_ADAM,
} OptimiserKind;

/* For an n by n matrix followed by n more parameters. `state` is all that it remembers. */
typedef struct {
    OptimiserKind kind;
    int n;
    size_t length;
    float state[];
} Optimiser;

/* Release with g_free(). */
Optimiser *optimiser_new(OptimiserKind kind, int n);

/* Replaces the gradient of step 0, 1, ... with the direction to move against. */
void optimiser_direct(Optimiser *optimiser, int step, float *gradient);

#endif
