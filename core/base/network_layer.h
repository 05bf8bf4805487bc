/* The weights of one layer of a network. */
#ifndef DN_NETWORK_LAYER_H
#define DN_NETWORK_LAYER_H

#include <stdbool.h>

enum {
    DN_PANEL = 16, /* Outputs that are computed together. */
    DN_KERNEL_ROWS_MAX = 3,
    DN_WINDOW = 4, /* The side of the inputs that 2 by 2 outputs of a 3 by 3 convolution read. */
    DN_PRODUCTS = DN_WINDOW * DN_WINDOW,
};

/* A pixel holds its channels together, so each row of a kernel reads one stretch of floats. A 3 by
 * 3 convolution has 3 kernel rows, whose length is 3 times the channels. */
typedef struct {
    const float *weights; /* For each DN_PANEL outputs, each input's DN_PANEL weights. */
    const float *biases;
    int outputs; /* A multiple of DN_PANEL. */
    int kernel_rows, row_length;
    bool rectified;        /* Negative results become 0. */
    bool gates;            /* A result is held within -1 and 1, and then multiplies the addend. */
    const float *winograd; /* Only for a 3 by 3 convolution: from dn_winograd_weights. */
} DnNetworkLayer;

/* Winograd's form of a 3 by 3 convolution takes DN_PRODUCTS multiplications for 2 by 2 outputs, not
 * 36. Its weights are, for each DN_PANEL outputs and each product, each channel's DN_PANEL. */
void dn_winograd_weights(const DnNetworkLayer *layer, float *winograd);

#endif
