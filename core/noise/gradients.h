/* What the differences between a block's pixels tell of texture, and its spectrum does not. */
#ifndef DN_GRADIENTS_H
#define DN_GRADIENTS_H

#include "core/base/plane.h"

typedef struct {
    float slant[2];  /* One diagonal against the other, over one pixel and over two. */
    float coherence; /* How far each quarter of the block has one direction. */
    /* The correlations of the finest detail's size with the slope under it, and with the tone. */
    float on_slopes, on_lights;
    float blockiness; /* The steps on the likeliest grid of a JPEG, over the others. */
} DnGradients;

/* Of the DN_DCT by DN_DCT pixels at (left, top). `least` is added to sums of squares. */
DnGradients dn_gradients(const DnPlane *luma, int left, int top, float least);

#endif
