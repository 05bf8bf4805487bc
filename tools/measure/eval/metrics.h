/* Scores beyond PSNR, and the paper's figures that the plug-in has no setting for. */
#ifndef EVAL_METRICS_H
#define EVAL_METRICS_H

#include "tools/common/picture.h"

/* Wang, Bovik, Sheikh and Simoncelli's SSIM: an 11 by 11 Gaussian window of deviation 1.5, where it
 * fits, averaged over the channels. NAN for a smaller picture. */
double structural_similarity(const Picture *a, const Picture *b);

/* Hard thresholding at 3 sigma of every patch of each channel, in `transform` or, if that is NULL,
 * in the DCT of `size`. Sets `result` to the plain or the adaptive mean of the patches, and returns
 * the PSNR of the patches themselves, before aggregation. */
double denoise_patches(const Picture *noisy, const Picture *clean, double sigma,
                       const DnTransform *transform, int size, bool adaptive, Picture *result);

#endif
