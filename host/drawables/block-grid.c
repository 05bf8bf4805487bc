#include "host/drawables/block-grid.h"

#include <libgimp/gimp.h>

#include "core/base/plane.h"

DnBlockGrid dn_block_grid(int width, int height, size_t pixel_bytes)
{
    const int across = (int)gimp_tile_width(), down = (int)gimp_tile_height();
    return (DnBlockGrid){.layer = {0, 0, width, height},
                         .block_width = across,
                         .block_height = down,
                         .columns = (width - 1) / across + 1,
                         .rows = (height - 1) / down + 1,
                         .pixel_bytes = pixel_bytes};
}

size_t dn_block_bytes(const DnBlockGrid *grid)
{
    return grid->pixel_bytes * grid->block_width * grid->block_height;
}

DnRect dn_block_rect(const DnBlockGrid *grid, int block)
{
    const DnRect full = {block % grid->columns * grid->block_width,
                         block / grid->columns * grid->block_height, grid->block_width,
                         grid->block_height};
    return dn_intersect(full, grid->layer);
}

size_t dn_block_offset(const DnBlockGrid *grid, int x, int y)
{
    return (y % grid->block_height * grid->block_width + x % grid->block_width) * grid->pixel_bytes;
}

DnBlockSpan dn_blocks_under(const DnBlockGrid *grid, DnRect rect)
{
    const DnRect part = dn_intersect(rect, grid->layer);
    if (part.width <= 0 || part.height <= 0)
        return (DnBlockSpan){0};
    return (DnBlockSpan){part.x / grid->block_width, part.y / grid->block_height,
                         (dn_right(part) - 1) / grid->block_width + 1,
                         (dn_bottom(part) - 1) / grid->block_height + 1};
}

int dn_next_block(const DnBlockGrid *grid, DnBlockSpan span, int block)
{
    if (block >= 0 && block % grid->columns + 1 < span.right)
        return block + 1;
    const int row = block < 0 ? span.top : block / grid->columns + 1;
    return row < span.bottom ? row * grid->columns + span.left : -1;
}
