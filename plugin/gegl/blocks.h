/* Which parts of an area have been denoised.
 *
 * GIMP asks for chunks as small as 256x128, whose margins are five times their size and which
 * would keep one thread busy. So the effect computes whole blocks of several tiles, and keeps them.
 * After a change to the layer, only that part of a block is missing. */
#ifndef DN_GEGL_BLOCKS_H
#define DN_GEGL_BLOCKS_H

#include <cairo.h>
#include <gegl.h>
#include <stdbool.h>

typedef struct DnBlocks DnBlocks;

/* `area` is not empty. No block is done at first. */
DnBlocks *dn_blocks_new(GeglRectangle area, int threads);
void dn_blocks_free(DnBlocks *blocks);

/* `rect` within `area`, rounded out to cells of 64 pixels, so that a region of them stays simple.
 */
cairo_rectangle_int_t dn_cells_of(GeglRectangle rect, GeglRectangle area);

/* Marks `rect`, rounded out to cells. */
void dn_blocks_mark(DnBlocks *blocks, GeglRectangle rect, bool done);

/* What to compute next for `rect`; empty if that is all done. */
GeglRectangle dn_blocks_next_missing(const DnBlocks *blocks, GeglRectangle rect);

/* The bounds of all that will be computed for it. */
GeglRectangle dn_blocks_all_missing(const DnBlocks *blocks, GeglRectangle rect);

#endif
