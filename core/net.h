/* The DCT2net denoiser, on chosen pixels. */
#ifndef DN_NET_H
#define DN_NET_H

#include "core/scratch.h"
#include "core/transform.h"

/* Lays `transform` out in `storage`. Returns false when memory is short. */
bool dn_net_prepare(DnNet *net, const DnTransform *transform, float brightness_scale,
                    DnBuffer *storage);

/* Sets `result` where `wanted` is set, from the patches that touch those pixels. `noisy` covers
 * size - 1 more than `wanted` on every side. */
DnStatus dn_net_denoise(const DnNet *net, const DnNetThresholds *thresholds, const DnPlane *noisy,
                        const DnFlags *wanted, const DnPlane *result, DnScratch *scratch);

#endif
