/* Each function returns false when memory is short. */
#ifndef TOOLS_CONVOLUTION_H
#define TOOLS_CONVOLUTION_H

#include <stdbool.h>

/* An even number of square pictures, with their channels last and zeros around them. The side is a
 * multiple of 4, and the channels are multiples of 16. */
typedef struct {
    int pictures, side, inputs, outputs;
    int rectified;
} Convolution;

/* `weights` has, for each of the 36 products, a row for each input. `addend` may be NULL. */
bool convolution_forward(const Convolution *shape, const float *in, const float *weights,
                         const float *biases, const float *addend, float *out);

typedef struct {
    const float *outputs, *by_outputs;
    float *by_inputs, *by_weights, *by_biases; /* These are added to. */
} ConvolutionGradients;

/* `transposed` has the weights with a row for each output. */
bool convolution_backward(const Convolution *shape, const float *in, const float *transposed,
                          const ConvolutionGradients *gradients);

#endif
