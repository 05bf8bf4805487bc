#include "core/pipeline/grid.h"

#include <stdint.h>

#include "core/base/maths.h"

enum {
    /* Below this side, a tile's margins cost more than another thread gains. */
    SMALLEST_TILE = 160,
    /* A thread's planes take about this many bytes for each pixel of a square that is a margin
     * wider than a tile. */
    PIXEL_BYTES = 118,
    MEGABYTES_FOR_THREADS = 600,
};

DnGrid dn_grid_for(DnRect region, int margin, int threads, bool cached)
{
    const int affordable = (int)sqrt(MEGABYTES_FOR_THREADS * 1e6 / PIXEL_BYTES / threads) - margin;
    const int side = dn_min(dn_max(affordable, SMALLEST_TILE), cached ? 2 * DN_TILE : DN_TILE);
    DnGrid grid = {region, (region.width + side - 1) / side, (region.height + side - 1) / side, 0};
    while (dn_grid_count(&grid) < 4 * threads && dn_grid_count(&grid) % threads != 0) {
        const int width = region.width / (grid.columns + 1);
        const int height = region.height / (grid.rows + 1);
        if (dn_max(width, height) < SMALLEST_TILE)
            break;
        if (width > height)
            grid.columns++;
        else
            grid.rows++;
    }
    if (!cached && threads > 1 && dn_grid_count(&grid) > 2 * threads &&
        dn_min(region.width / grid.columns, region.height / grid.rows) >= 2 * SMALLEST_TILE)
        grid.quartered = threads;
    return grid;
}

static int cut(int length, int parts, int index)
{
    return (int)((int64_t)length * index / parts);
}

static DnRect part_of(DnRect whole, int columns, int rows, int index)
{
    const int column = index % columns, row = index / columns;
    const int x = cut(whole.width, columns, column), y = cut(whole.height, rows, row);
    return (DnRect){whole.x + x, whole.y + y, cut(whole.width, columns, column + 1) - x,
                    cut(whole.height, rows, row + 1) - y};
}

DnRect dn_grid_tile(const DnGrid *grid, int index)
{
    const int whole = grid->columns * grid->rows - grid->quartered, quarter = index - whole;
    if (quarter < 0)
        return part_of(grid->region, grid->columns, grid->rows, index);
    return part_of(part_of(grid->region, grid->columns, grid->rows, whole + quarter / 4), 2, 2,
                   quarter % 4);
}
