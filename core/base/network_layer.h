/* The weights of one layer of a network. Networks run in integers, so every processor gives the
 * same results. */
#ifndef DN_NETWORK_LAYER_H
#define DN_NETWORK_LAYER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    DN_PANEL = 16, /* Outputs that are computed together. */
    DN_KERNEL_ROWS_MAX = 3,
    DN_WINDOW = 4, /* The side of the inputs that 2 by 2 outputs of a 3 by 3 convolution read. */
    DN_PRODUCTS = DN_WINDOW * DN_WINDOW,
    DN_FRACTION_BITS = 8,
    DN_ACTIVATION_ONE = 1 << DN_FRACTION_BITS,
    /* The size of a convolution's inputs, of which Winograd's form adds four. */
    DN_CONVOLVED_MAX = INT16_MAX / 4,
};

/* In fixed point, with DN_FRACTION_BITS. */
typedef int16_t DnActivation;

/* A pixel holds its channels together, so each row of a kernel reads one stretch of activations. A
 * 3 by 3 convolution has 3 kernel rows, whose length is 3 times the channels. */
typedef struct {
    const int16_t *weights; /* In the order of dn_weight_index. */
    const int32_t *biases;  /* With the half that rounds the sum. */
    int shift;              /* The weights' fraction bits. No sum can exceed 32 bits. */
    int outputs;            /* A multiple of DN_PANEL. */
    int kernel_rows, row_length;
    int limit;               /* Of a result's size. */
    bool rectified;          /* Negative results become 0. */
    bool gates;              /* A result is held within -1 and 1, and then multiplies the addend. */
    const int16_t *winograd; /* Only for a 3 by 3 convolution: from dn_winograd_weights. */
} DnNetworkLayer;

/* Inputs are multiplied in pairs. An odd number reads one more, whose weight is 0. */
static inline ptrdiff_t dn_paired_inputs(const DnNetworkLayer *layer)
{
    return (layer->kernel_rows * layer->row_length + 1) & ~1;
}

/* For each DN_PANEL outputs and each pair of inputs, each output's two weights. */
static inline ptrdiff_t dn_weight_index(const DnNetworkLayer *layer, ptrdiff_t output,
                                        ptrdiff_t input)
{
    return (output / DN_PANEL * dn_paired_inputs(layer) + input / 2 * 2) * DN_PANEL +
           output % DN_PANEL * 2 + input % 2;
}

/* Winograd's form of a 3 by 3 convolution takes DN_PRODUCTS multiplications for 2 by 2 outputs, not
 * 36. Its weights are, for each DN_PANEL outputs and each product, the channels' as above. They
 * have two more fraction bits, which makes them exact. */
void dn_winograd_weights(const DnNetworkLayer *layer, int16_t *winograd);

/* Rounds, and holds within DN_CONVOLVED_MAX. */
void dn_to_activations(const float *restrict values, size_t count, DnActivation *restrict out);
void dn_from_activations(const DnActivation *restrict values, size_t count, float *restrict out);

#endif
