/* A flag for each small square of an area. */
#ifndef DN_GEGL_CELLS_H
#define DN_GEGL_CELLS_H

#include <gegl.h>
#include <stdbool.h>

enum {
    DN_CELL = 64, /* Side. */
};

typedef struct DnCells DnCells;

/* `area` is not empty. No cell is marked at first. Free it with g_free. */
DnCells *dn_cells_new(GeglRectangle area);

/* Every cell that `rect` touches. */
void dn_cells_mark(DnCells *cells, GeglRectangle rect, bool marked);

/* The bounds of those that `rect` touches and that are in this state. They may be empty. */
GeglRectangle dn_cells_bounds(const DnCells *cells, GeglRectangle rect, bool marked);

/* From 0 to 1. */
double dn_cells_share_marked(const DnCells *cells);

#endif
