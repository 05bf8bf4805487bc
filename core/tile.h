/* The stages of one tile: read, DCT, classify, dilate, DCT2net. */
#ifndef DN_TILE_H
#define DN_TILE_H

#include "core/plan.h"
#include "core/scratch.h"
#include "core/source.h"

typedef struct {
    DnRect rect;
    /* A kept tile computes its early stages wide enough for any settings. */
    bool kept;

    /* Each stage's result, and the plan's key for which it holds; 0 if for none. */
    bool loaded;
    bool empty; /* Nothing but holes, so no other stage runs. */
    DnSource source;
    uint64_t dct_key;
    DnPlane first[DN_CHANNELS], second[DN_CHANNELS], coarse[DN_CHANNELS];
    uint64_t edges_key;
    DnFlags edges;
    DnFlags mask;
    uint64_t net_keys[DN_CHANNELS];
    DnPlane net[DN_CHANNELS];
    DnFlags net_done[DN_CHANNELS], net_wanted;
} DnTile;

/* Forgets every stage, but keeps the memory. */
void dn_tile_move(DnTile *tile, DnRect rect, bool kept);

/* Runs the stages that the plan needs and the tile does not have yet. */
DnStatus dn_tile_update(DnTile *tile, const DnLayer *layer, const DnPlan *plan, DnScratch *scratch);

void dn_tile_release(DnTile *tile);

#endif
