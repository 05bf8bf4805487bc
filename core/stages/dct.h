/* The sliding DCT denoiser. */
#ifndef DN_DCT_H
#define DN_DCT_H

#include "core/kernels/scratch.h"

enum {
    DN_DCT_REACH = DN_DCT - 1,
};

/* Denoises `rect` of each channel into `result`. `noisy`, and `pilot` if it is given, cover
 * DN_DCT_REACH more on every side. Patches lie on a lattice that is anchored at (0, 0). */
DnStatus dn_dct_denoise(const DnDctPass *pass, const DnNoiseMap *map, const DnPlane *noisy,
                        const DnPlane *pilot, DnRect rect, DnPlane *result, DnScratch scratch);

#endif
