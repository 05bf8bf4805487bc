/* A layer cut into GIMP's tiles, which are called blocks here since the core has tiles of its own.
 * Blocks are numbered in reading order. */
#ifndef DN_BLOCK_GRID_H
#define DN_BLOCK_GRID_H

#include <stddef.h>

#include "core/base/layer.h"

typedef struct {
    DnRect layer;
    int block_width, block_height, columns, rows;
    size_t pixel_bytes;
} DnBlockGrid;

/* A range of blocks; `right` and `bottom` are just outside it. */
typedef struct {
    int left, top, right, bottom;
} DnBlockSpan;

DnBlockGrid dn_block_grid(int width, int height, size_t pixel_bytes);

size_t dn_block_bytes(const DnBlockGrid *grid);

/* The block's part of the layer. */
DnRect dn_block_rect(const DnBlockGrid *grid, int block);

/* Where the layer's pixel (x, y) lies in its block, in bytes. */
size_t dn_block_offset(const DnBlockGrid *grid, int x, int y);

/* The blocks that `rect` touches within the layer. */
DnBlockSpan dn_blocks_under(const DnBlockGrid *grid, DnRect rect);

/* The span's block after `block`: the first after -1, and -1 after the last. */
int dn_next_block(const DnBlockGrid *grid, DnBlockSpan span, int block);

#endif
