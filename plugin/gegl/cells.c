#include "plugin/gegl/cells.h"

struct DnCells {
    GeglRectangle area;
    int columns, rows;
    size_t count; /* Of the marked ones. */
    bool marked[];
};

DnCells *dn_cells_new(GeglRectangle area)
{
    const int columns = (area.width - 1) / DN_CELL + 1, rows = (area.height - 1) / DN_CELL + 1;
    DnCells *cells = g_malloc0(sizeof *cells + (size_t)columns * rows * sizeof(bool));
    cells->area = area;
    cells->columns = columns;
    cells->rows = rows;
    return cells;
}

/* The columns and rows that `rect` touches. */
static GeglRectangle to_grid(const DnCells *cells, GeglRectangle rect)
{
    if (!gegl_rectangle_intersect(&rect, &rect, &cells->area))
        return (GeglRectangle){0};
    const int x = rect.x - cells->area.x, y = rect.y - cells->area.y;
    const int column = x / DN_CELL, row = y / DN_CELL;
    return (GeglRectangle){column, row, (x + rect.width - 1) / DN_CELL + 1 - column,
                           (y + rect.height - 1) / DN_CELL + 1 - row};
}

void dn_cells_mark(DnCells *cells, GeglRectangle rect, bool marked)
{
    const GeglRectangle grid = to_grid(cells, rect);
    for (int row = grid.y; row < grid.y + grid.height; row++)
        for (int column = grid.x; column < grid.x + grid.width; column++) {
            bool *const cell = &cells->marked[(size_t)row * cells->columns + column];
            cells->count = cells->count + marked - *cell;
            *cell = marked;
        }
}

GeglRectangle dn_cells_bounds(const DnCells *cells, GeglRectangle rect, bool marked)
{
    const GeglRectangle grid = to_grid(cells, rect);
    GeglRectangle bounds = {0};
    for (int row = grid.y; row < grid.y + grid.height; row++)
        for (int column = grid.x; column < grid.x + grid.width; column++) {
            const GeglRectangle cell = {cells->area.x + column * DN_CELL,
                                        cells->area.y + row * DN_CELL, DN_CELL, DN_CELL};
            if (cells->marked[(size_t)row * cells->columns + column] == marked)
                gegl_rectangle_bounding_box(&bounds, &bounds, &cell);
        }
    gegl_rectangle_intersect(&bounds, &bounds, &cells->area);
    return bounds;
}

double dn_cells_share_marked(const DnCells *cells)
{
    return (double)cells->count / cells->columns / cells->rows;
}
