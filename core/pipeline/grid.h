/* How a region is cut into tiles. */
#ifndef DN_GRID_H
#define DN_GRID_H

#include "core/base/layer.h"

enum {
    /* The largest side of a tile, without a cache. */
    DN_TILE = 672,
};

typedef struct {
    DnRect region;
    int columns, rows;
    /* This many of the last tiles are cut again, so that the threads end together. */
    int quartered;
} DnGrid;

/* Equal tiles: smaller ones for many threads, to save memory, and for a small region as many as
 * keep all threads busy to the end. A cache keeps every tile anyway, so it takes larger ones. */
DnGrid dn_grid_for(DnRect region, int margin, int threads, bool cached);

static inline int dn_grid_count(const DnGrid *grid)
{
    return grid->columns * grid->rows + 3 * grid->quartered;
}

/* In reading order. */
DnRect dn_grid_tile(const DnGrid *grid, int index);

#endif
