#include "plugin/gegl/blocks.h"

#include "core/denoise.h"
#include "plugin/gegl/cells.h"

/* With fewer, threads wait for the slowest tile; with more, the canvas is slow to respond. */
enum {
    TILES_PER_THREAD = 2,
};

struct DnBlocks {
    GeglRectangle area;
    int width, height; /* Of a block, in pixels. */
    DnCells *done;
};

static int divide_up(int dividend, int divisor)
{
    return (dividend - 1) / divisor + 1;
}

/* About equal, so that the last is not a sliver that is all margin. */
static int block_side(int length, int most)
{
    return dn_round_up(divide_up(length, divide_up(length, most)), DN_CELL);
}

DnBlocks *dn_blocks_new(GeglRectangle area, int threads)
{
    int tiles = 1;
    while (tiles * tiles < TILES_PER_THREAD * threads)
        tiles++;
    DnBlocks *blocks = g_new(DnBlocks, 1);
    *blocks = (DnBlocks){area, block_side(area.width, tiles * DN_TILE),
                         block_side(area.height, tiles * DN_TILE), dn_cells_new(area)};
    return blocks;
}

void dn_blocks_free(DnBlocks *blocks)
{
    g_free(blocks->done);
    g_free(blocks);
}

void dn_blocks_mark(DnBlocks *blocks, GeglRectangle rect, bool done)
{
    dn_cells_mark(blocks->done, rect, done);
}

/* The whole blocks that `rect` touches. It lies in the area. */
static GeglRectangle cover(const DnBlocks *blocks, GeglRectangle rect)
{
    const int x = rect.x - blocks->area.x, y = rect.y - blocks->area.y;
    const int left = x - x % blocks->width, top = y - y % blocks->height;
    return (GeglRectangle){blocks->area.x + left, blocks->area.y + top,
                           dn_round_up(x + rect.width, blocks->width) - left,
                           dn_round_up(y + rect.height, blocks->height) - top};
}

GeglRectangle dn_blocks_all_missing(const DnBlocks *blocks, GeglRectangle rect)
{
    const GeglRectangle wanted = dn_cells_bounds(blocks->done, rect, false);
    return gegl_rectangle_is_empty(&wanted)
               ? wanted
               : dn_cells_bounds(blocks->done, cover(blocks, wanted), false);
}

GeglRectangle dn_blocks_next_missing(const DnBlocks *blocks, GeglRectangle rect)
{
    const GeglRectangle all = dn_blocks_all_missing(blocks, rect);
    const GeglRectangle done = dn_cells_bounds(blocks->done, all, true);
    if (gegl_rectangle_is_empty(&done))
        return all;
    /* One block, then: that of the first missing cell. */
    GeglRectangle first = dn_cells_bounds(blocks->done, rect, false);
    first.height = 1;
    first = dn_cells_bounds(blocks->done, first, false);
    first.width = 1;
    return dn_blocks_all_missing(blocks, first);
}
