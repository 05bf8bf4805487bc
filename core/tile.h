/* What the stages have made of one tile so far. */
#ifndef DN_TILE_H
#define DN_TILE_H

#include "core/base/source.h"

typedef struct {
    DnRect rect;
    DnRect area; /* Where the hybrid runs: `rect`, and what the stages after it need. */
    /* A kept tile computes its early stages wide enough for any settings. */
    bool kept;

    /* Each stage's result, and the plan's key for which it holds; 0 if for none. */
    uint64_t source_key;
    bool empty; /* Nothing but holes, so no other stage runs. */
    DnSource source;
    uint64_t first_key, second_key, coarse_key;
    DnPlane first[DN_CHANNELS], second[DN_CHANNELS], coarse[DN_CHANNELS];
    uint64_t edges_key;
    DnFlags edges;
    DnFlags mask;
    uint64_t learned_keys[DN_CHANNELS];
    DnPlane learned[DN_CHANNELS];
    DnFlags learned_done[DN_CHANNELS], learned_wanted;
    DnPlane *removed; /* The noise, as far as it is known. */
    /* What more is to be removed: the cast, at the reduced size, and what the second stage says. */
    DnPlane levels[DN_CHANNELS];
    uint64_t refinement_key;
    DnPlane *refinement;
    DnPlane sharpening; /* What the luma gains. */
    /* The planes behind `removed` and `refinement`. A tile that is not kept takes instead those of
     * a DCT pass that has served, which leaves memory for larger tiles. */
    DnPlane kept_removed[DN_CHANNELS], kept_refinement[DN_CHANNELS];
} DnTile;

typedef struct {
    int area;   /* Beyond the tile. */
    int source; /* Beyond the area. */
} DnReach;

/* Forgets every stage, but keeps the memory. */
void dn_tile_move(DnTile *tile, DnRect rect, bool kept);

/* Reads the tile and as much around it as `reach` says, unless it has that already.
 * `key` tells the pixels of one `layer` from those of another. */
DnStatus dn_tile_load(DnTile *tile, const DnLayer *layer, uint64_t key, DnReach reach,
                      DnEncoding encoding);

void dn_tile_release(DnTile *tile);

#endif
