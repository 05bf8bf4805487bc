/* Blotches that are wider than a patch.
 *
 * Both denoisers keep each patch's mean, and with it the noise that is too coarse to show within a
 * patch. This finds that noise with the sliding DCT on a reduced picture. */
#ifndef DN_COARSE_H
#define DN_COARSE_H

#include "core/stages/dct.h"

enum {
    DN_COARSE = 4,      /* The reduction. */
    DN_COARSE_BLUR = 3, /* Radius of the filter that stands for the patch means. */
    DN_COARSE_REACH = DN_COARSE * (DN_DCT_REACH + DN_COARSE_BLUR + 2),
};

/* The mean of each DN_COARSE by DN_COARSE cell that `cells` names. */
bool dn_coarse_reduce(const DnPlane *plane, DnRect cells, DnPlane *reduced);

/* The sum of the squares in each. */
bool dn_coarse_energy(const DnPlane *plane, DnRect cells, DnPlane *sums);

/* The noise that the patch means keep in `rect`, for each channel, at the reduced size. */
DnStatus dn_coarse_noise(const DnDctPass *pass, const DnNoiseMap *map, const DnPlane *noisy,
                         DnRect rect, DnPlane *noise, DnScratch scratch);

/* Adds `reduced`, enlarged, to `rect` of `plane`. */
void dn_coarse_add(const DnPlane *reduced, DnRect rect, const DnPlane *plane);

#endif
