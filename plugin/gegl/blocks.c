#include "plugin/gegl/blocks.h"

#include "core/denoise.h"

/* With fewer, threads wait for the slowest tile; with more, the canvas is slow to respond. */
enum {
    TILES_PER_THREAD = 2,
};

struct DnBlocks {
    GeglRectangle area;
    int width, height; /* Of a block, in pixels. */
    int columns;
    bool done[];
};

static int divide_up(int dividend, int divisor)
{
    return (dividend - 1) / divisor + 1;
}

DnBlocks *dn_blocks_new(GeglRectangle area, int threads)
{
    int tiles = 1;
    while (tiles * tiles < TILES_PER_THREAD * threads)
        tiles++;
    const int columns = divide_up(area.width, tiles * DN_TILE);
    const int rows = divide_up(area.height, tiles * DN_TILE);

    DnBlocks *blocks = g_malloc0(sizeof *blocks + (size_t)columns * rows * sizeof(bool));
    blocks->area = area;
    /* Equal blocks, so that the last is not a sliver that is all margin. */
    blocks->width = divide_up(area.width, columns);
    blocks->height = divide_up(area.height, rows);
    blocks->columns = columns;
    return blocks;
}

void dn_blocks_free(DnBlocks *blocks)
{
    g_free(blocks);
}

/* The columns and rows that `rect` touches. */
static GeglRectangle to_grid(const DnBlocks *blocks, GeglRectangle rect)
{
    if (!gegl_rectangle_intersect(&rect, &rect, &blocks->area))
        return (GeglRectangle){0};
    const int x = rect.x - blocks->area.x, y = rect.y - blocks->area.y;
    const int column = x / blocks->width, row = y / blocks->height;
    return (GeglRectangle){column, row, divide_up(x + rect.width, blocks->width) - column,
                           divide_up(y + rect.height, blocks->height) - row};
}

static GeglRectangle to_pixels(const DnBlocks *blocks, GeglRectangle grid)
{
    GeglRectangle rect = {blocks->area.x + grid.x * blocks->width,
                          blocks->area.y + grid.y * blocks->height, grid.width * blocks->width,
                          grid.height * blocks->height};
    gegl_rectangle_intersect(&rect, &rect, &blocks->area);
    return rect;
}

void dn_blocks_mark(DnBlocks *blocks, GeglRectangle rect, bool done)
{
    const GeglRectangle grid = to_grid(blocks, rect);
    for (int row = grid.y; row < grid.y + grid.height; row++)
        for (int column = grid.x; column < grid.x + grid.width; column++)
            blocks->done[(size_t)row * blocks->columns + column] = done;
}

GeglRectangle dn_blocks_cover(const DnBlocks *blocks, GeglRectangle rect)
{
    return to_pixels(blocks, to_grid(blocks, rect));
}

/* How many blocks in a row are missing, from `column` up to `end`. */
static int missing_run(const DnBlocks *blocks, int row, int column, int end)
{
    const bool *done = blocks->done + (size_t)row * blocks->columns;
    int length = 0;
    while (column + length < end && !done[column + length])
        length++;
    return length;
}

GeglRectangle dn_blocks_next_missing(const DnBlocks *blocks, GeglRectangle rect)
{
    const GeglRectangle grid = to_grid(blocks, rect);
    const int right = grid.x + grid.width, bottom = grid.y + grid.height;
    for (int row = grid.y; row < bottom; row++) {
        for (int column = grid.x; column < right; column++) {
            const int width = missing_run(blocks, row, column, right);
            if (width == 0)
                continue;
            int height = 1;
            while (row + height < bottom &&
                   missing_run(blocks, row + height, column, column + width) == width)
                height++;
            return to_pixels(blocks, (GeglRectangle){column, row, width, height});
        }
    }
    return (GeglRectangle){0};
}
