/* Which parts of an area have been denoised.
 *
 * GIMP asks for chunks as small as 256x128, whose margins are five times their size and which
 * would keep one thread busy. So the effect computes whole blocks of several tiles, and keeps them.
 */
#ifndef DN_GEGL_BLOCKS_H
#define DN_GEGL_BLOCKS_H

#include <gegl.h>
#include <stdbool.h>

typedef struct DnBlocks DnBlocks;

/* `area` is not empty. No block is done at first. */
DnBlocks *dn_blocks_new(GeglRectangle area, int threads);
void dn_blocks_free(DnBlocks *blocks);

/* Marks every block that `rect` touches. */
void dn_blocks_mark(DnBlocks *blocks, GeglRectangle rect, bool done);

/* The smallest rectangle of whole blocks that covers `rect`. */
GeglRectangle dn_blocks_cover(const DnBlocks *blocks, GeglRectangle rect);

/* A rectangle of blocks that `rect` touches and of which none is done, or an empty one. */
GeglRectangle dn_blocks_next_missing(const DnBlocks *blocks, GeglRectangle rect);

#endif
