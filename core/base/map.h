/* What a layer's noise has beyond its profile: above all, how its level varies from place to place.
 */
#ifndef DN_MAP_H
#define DN_MAP_H

#include "core/base/basis.h"
#include "core/base/colour.h"
#include "core/base/factors.h"
#include "core/base/maths.h"

enum {
    DN_MAP_CELLS = 1024,
};

/* A grid of equal cells over the layer. Without columns, the noise is even. */
typedef struct {
    int columns, rows;
    float across, down;           /* Cells in a pixel. */
    float variance[DN_MAP_CELLS]; /* A factor, at the centre of each cell. */
    /* 1 if the values count photons, whose skew is no cast. A bool would leave padding to hash. */
    int counted;
    /* How far the variance of each of the DCT's coefficients exceeds the spectrum's, as a multiple
     * of it. */
    float pattern[DN_CHANNELS][DN_DCT_AREA];
    float sigma;            /* The level that was measured with it. */
    DnNoiseFactors factors; /* They multiply the grid. Borrowed. */
} DnNoiseMap;

/* For use with another level. A lower one may be that of a cleaner part, where the user measured
 * it, so no part is taken further down than to its own measured noise. */
static inline void dn_map_follow_level(DnNoiseMap *map, float sigma)
{
    const float ratio = sigma > 0 ? map->sigma / sigma : 1;
    for (int i = 0; ratio > 1 && i < map->columns * map->rows; i++)
        if (map->variance[i] < 1)
            map->variance[i] = fminf(map->variance[i] * ratio * ratio, 1);
}

/* Bilinear, at a point of the layer or beyond it. */
static inline float dn_map_at(const DnNoiseMap *map, int x, int y)
{
    const float factor = map->factors.values ? dn_factor_at(&map->factors, x, y) : 1;
    if (map->columns == 0)
        return factor;
    const float u = dn_clamp((float)x * map->across - 0.5F, 0, (float)(map->columns - 1));
    const float v = dn_clamp((float)y * map->down - 0.5F, 0, (float)(map->rows - 1));
    const int column = (int)u, row = (int)v, right = column + 1 < map->columns;
    const float *const above = map->variance + row * map->columns + column;
    const float *const below = row + 1 < map->rows ? above + map->columns : above;
    const float upper = above[0] + (u - (float)column) * (above[right] - above[0]);
    const float lower = below[0] + (u - (float)column) * (below[right] - below[0]);
    return factor * (upper + (v - (float)row) * (lower - upper));
}

#endif
