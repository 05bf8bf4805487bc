/* From the free parameters to a transform, and a gradient back again.
 *
 * The parameters are an n by n matrix M, which is the analysis in the DCT's coordinates, and then
 * the logarithms of n factors on the thresholds. Column 0 of M stays (1, 0, 0, ...), so a constant
 * patch has only coefficient 0, and denoising commutes with a change of level. */
#ifndef TRAIN_MODEL_H
#define TRAIN_MODEL_H

#include "core/models/transform.h"
#include "tools/common/random.h"
#include "tools/training/transform/network.h"

typedef enum {
    ORTHONORMAL_NO,
    ORTHONORMAL_PENALTY, /* beta |I - P'P|, and the nearest orthonormal matrix at the end. */
    ORTHONORMAL_DIRECT,  /* M / sqrt(M'M). */
} Orthonormal;

typedef enum {
    THRESHOLDS_FIXED,
    THRESHOLDS_ONE,
    THRESHOLDS_EACH,
} Thresholds;

typedef struct {
    int size, n;
    Orthonormal orthonormal;
    Thresholds thresholds;
    float beta;
    float *parameters; /* n * n + n. */
    Matrices matrices; /* Set by model_evaluate. */
    float *dct, *unscaled, *u, *singular, *vt;
} Model;

/* Starts as the DCT. */
Model *model_new(int size, Orthonormal orthonormal, Thresholds thresholds, float beta);
void model_free(Model *model);

void model_start_random(Model *model, Random *random);
/* A transform of another size is stretched: its frequencies keep their indices. */
void model_start_from(Model *model, const DnTransform *transform);

void model_evaluate(Model *model);

/* After model_evaluate: sets the gradient of the parameters from that of the matrices, with the
 * penalty's added, and returns the penalty. */
double model_backpropagate(const Model *model, const Matrices *partial, float *gradient);

/* Zeroes the entries of a change to M that would break the constraints. */
void model_constrain(const Model *model, float *change);

/* The thresholds' factors, times `factor`, are folded into the matrix, as the paper's appendix
 * shows. */
DnTransform *model_export(Model *model, DnNoiseModel trained_for, float factor);

#endif
