/* The DCT2net denoiser, on chosen pixels. */
#ifndef DN_DCT2NET_H
#define DN_DCT2NET_H

#include "core/kernels/scratch.h"
#include "core/models/transform.h"

/* Lays `transform` out in `storage`. Returns false when memory is short. */
bool dn_dct2net_pack(DnPackedTransform *packed, const DnTransform *transform,
                     float brightness_scale, DnBuffer *storage);

/* Sets `result` where `wanted` is set, from the patches that touch those pixels. `noisy` covers
 * size - 1 more than `wanted` on every side. */
DnStatus dn_dct2net_denoise(const DnPackedTransform *packed, const DnLearnedThresholds *thresholds,
                            const DnNoiseMap *map, const DnPlane *noisy, const DnFlags *wanted,
                            const DnPlane *result, DnScratch scratch);

#endif
