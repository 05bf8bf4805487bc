/* What the stages have made of one tile so far. */
#ifndef DN_TILE_H
#define DN_TILE_H

#include "core/base/source.h"

/* A stage's planes, and the key under which it made them; 0 if they hold nothing. */
typedef struct {
    uint64_t key;
    DnPlane planes[DN_CHANNELS];
} DnStageResult;

typedef struct {
    DnRect rect;
    DnRect finished; /* Where the noise is needed in the end: `rect`, and what sharpening reads. */
    DnRect area;     /* Where the hybrid runs: that, and what the stages after it read. */
    /* A cached tile computes its early stages wide enough for any settings. */
    bool cached;

    uint64_t source_key;
    bool empty; /* Nothing but holes, so no other stage runs. */
    DnSource source, unmerged;
    DnStageResult first, second, coarse; /* The passes of the DCT. */
    uint64_t edges_key;
    DnFlags edges;
    DnFlags mask;
    uint64_t learned_keys[DN_CHANNELS];
    DnPlane learned[DN_CHANNELS];
    DnFlags learned_done[DN_CHANNELS];

    DnPlane removed[DN_CHANNELS]; /* The noise, as far as it is known. */
    /* For the second stage: DCT2net's luma and the first pass's, less the second pass's. */
    DnPlane learned_difference, first_difference;
    /* Two corrections to `removed`: the cast, at the reduced size, and the second stage's. */
    DnPlane cast[DN_CHANNELS];
    DnStageResult correction;
    DnPlane sharpening; /* What the luma gains. */
} DnTile;

typedef struct {
    int finished; /* Beyond the tile. */
    int area;     /* Beyond that. */
    int source;   /* Beyond the area. */
} DnReach;

/* Forgets every stage, but keeps the memory. */
void dn_tile_move(DnTile *tile, DnRect rect, bool cached);

/* Reads the tile and as much around it as `reach` says, unless it has that already.
 * `key` tells the pixels of one `layer` from those of another. */
DnStatus dn_tile_load(DnTile *tile, const DnLayer *layer, uint64_t key, DnReach reach,
                      DnEncoding encoding);

/* Each ends the life of a pass of the DCT, and gives its memory to a later stage, which leaves room
 * for larger tiles. A cached tile keeps its passes instead. */
void dn_tile_recycle_first(DnTile *tile);  /* For `removed`. */
void dn_tile_recycle_second(DnTile *tile); /* For `correction`. */

void dn_tile_release(DnTile *tile);

#endif
