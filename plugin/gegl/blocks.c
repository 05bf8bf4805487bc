#include "plugin/gegl/blocks.h"

#include "core/denoise.h"

/* With fewer, threads wait for the slowest tile; with more, the canvas is slow to respond. */
enum {
    TILES_PER_THREAD = 2,
    CELL = 64,
};

struct DnBlocks {
    GeglRectangle area;
    int width, height; /* Of a block, in pixels. */
    cairo_region_t *done;
};

static int divide_up(int dividend, int divisor)
{
    return (dividend - 1) / divisor + 1;
}

/* About equal, so that the last is not a sliver that is all margin. */
static int block_side(int length, int most)
{
    return dn_round_up(divide_up(length, divide_up(length, most)), CELL);
}

DnBlocks *dn_blocks_new(GeglRectangle area, int threads)
{
    int tiles = 1;
    while (tiles * tiles < TILES_PER_THREAD * threads)
        tiles++;
    DnBlocks *blocks = g_new(DnBlocks, 1);
    *blocks = (DnBlocks){area, block_side(area.width, tiles * DN_TILE),
                         block_side(area.height, tiles * DN_TILE), cairo_region_create()};
    return blocks;
}

void dn_blocks_free(DnBlocks *blocks)
{
    cairo_region_destroy(blocks->done);
    g_free(blocks);
}

/* Rounds out to a grid that starts at the area's corner. */
static cairo_rectangle_int_t on_grid(GeglRectangle rect, GeglRectangle area, int width, int height)
{
    if (!gegl_rectangle_intersect(&rect, &rect, &area))
        return (cairo_rectangle_int_t){0};
    const int x = rect.x - area.x, y = rect.y - area.y, left = x - x % width, top = y - y % height;
    return (cairo_rectangle_int_t){area.x + left, area.y + top,
                                   MIN(dn_round_up(x + rect.width, width), area.width) - left,
                                   MIN(dn_round_up(y + rect.height, height), area.height) - top};
}

cairo_rectangle_int_t dn_cells_of(GeglRectangle rect, GeglRectangle area)
{
    return on_grid(rect, area, CELL, CELL);
}

void dn_blocks_mark(DnBlocks *blocks, GeglRectangle rect, bool done)
{
    const cairo_rectangle_int_t cells = dn_cells_of(rect, blocks->area);
    (done ? cairo_region_union_rectangle : cairo_region_subtract_rectangle)(blocks->done, &cells);
}

/* Of what is missing in `rect`: the bounds or, with `first`, the first pixel. */
static GeglRectangle missing_in(const DnBlocks *blocks, cairo_rectangle_int_t rect, bool first)
{
    cairo_region_t *const missing = cairo_region_create_rectangle(&rect);
    cairo_region_subtract(missing, blocks->done);
    cairo_region_get_extents(missing, &rect);
    if (first && !cairo_region_is_empty(missing)) {
        cairo_region_get_rectangle(missing, 0, &rect);
        rect.width = rect.height = 1;
    }
    cairo_region_destroy(missing);
    return (GeglRectangle){rect.x, rect.y, rect.width, rect.height};
}

GeglRectangle dn_blocks_all_missing(const DnBlocks *blocks, GeglRectangle rect)
{
    const GeglRectangle wanted = missing_in(blocks, dn_cells_of(rect, blocks->area), false);
    return missing_in(blocks, on_grid(wanted, blocks->area, blocks->width, blocks->height), false);
}

GeglRectangle dn_blocks_next_missing(const DnBlocks *blocks, GeglRectangle rect)
{
    const GeglRectangle all = dn_blocks_all_missing(blocks, rect);
    const cairo_rectangle_int_t cells = dn_cells_of(all, blocks->area);
    /* If some of that is done, it goes a block at a time. */
    return cairo_region_contains_rectangle(blocks->done, &cells) == CAIRO_REGION_OVERLAP_OUT
               ? all
               : dn_blocks_all_missing(blocks,
                                       missing_in(blocks, dn_cells_of(rect, blocks->area), true));
}
