/* The paper's equations, written out slowly and in double precision. */
#ifndef TESTS_REFERENCE_H
#define TESTS_REFERENCE_H

#include "tools/common/picture.h"

/* The paper's F for each opponent channel, with P from `transform`, or the 16 by 16 DCT if that is
 * NULL. Coefficient 0 is always kept. `thinned` leaves out the patches that are off the thin
 * lattice. */
Picture *reference_denoise(const Picture *noisy, double sigma, const DnTransform *transform,
                           bool thinned);

/* The classifier on the mean of the channels, then dilation: 1 or 0 in a grey picture. */
Picture *reference_mask(const Picture *rough, const DnSettings *settings);

#endif
