/* The stages of the paper's hybrid, which both noise models have. */
#ifndef DN_HYBRID_H
#define DN_HYBRID_H

#include "core/pipeline/recipe.h"
#include "core/stages/classify.h"
#include "core/stages/dct.h"

enum {
    DN_MASK_REACH_MAX = DN_DILATION_MAX / 2 + DN_CLASSIFY_REACH,
};

/* How far beyond the tile's area the mask needs the DCT's first pass. */
int dn_hybrid_mask_reach(const DnTile *tile, const DnPlan *plan);

/* The DCT's first pass, on the area and `reach` around it. */
DnStatus dn_hybrid_dct(DnTile *tile, const DnPlan *plan, int reach, DnScratch scratch);

DnStage dn_hybrid_classify, dn_hybrid_dilate, dn_hybrid_dct2net;

/* Sets `removed` from DCT2net under the mask, and from `dct` elsewhere. */
DnStatus dn_hybrid_combine(DnTile *tile, const DnPlan *plan, const DnPlane *dct);

/* From what has been removed where the tile is `finished`. */
DnStage dn_hybrid_sharpen;

#endif
