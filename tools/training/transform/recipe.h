/* What a training run does, from its command line. */
#ifndef TRAIN_RECIPE_H
#define TRAIN_RECIPE_H

#include "tools/training/transform/model.h"
#include "tools/training/transform/optimiser.h"

typedef enum {
    LOSS_ALL,
    LOSS_CONTOURS,
    LOSS_FLAT,
    LOSS_PATCHES,
} Loss;

typedef struct {
    char **folders;
    char *output;
    char *start; /* "dct", "random" or a file. */
    int size, steps, batch, crop, seed;
    int first_m, last_m;
    double rate, beta, threshold_factor;
    DnNoiseModel noise;
    Loss loss;
    bool thinned;
    bool plain_error; /* As in the paper; otherwise divided by a power of sigma. */
    Orthonormal orthonormal;
    Thresholds thresholds;
    OptimiserKind optimiser;

    /* These do not change the result. */
    int threads, report_every, stop_after;
    bool resume;
} Recipe;

/* Ends the program on a bad command line. */
Recipe recipe_parse(int argc, char **argv);

/* Everything that decides the result, as one line. Release with g_free(). */
char *recipe_describe(const Recipe *recipe);

#endif
