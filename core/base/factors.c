#include "core/base/factors.h"

#include "core/base/plane.h"

bool dn_factors_allocate(DnNoiseFactors *factors, DnRect cells, int side)
{
    *factors =
        (DnNoiseFactors){cells, side, malloc((size_t)cells.width * cells.height * sizeof(float))};
    return factors->values != NULL;
}

void dn_factors_release(DnNoiseFactors *factors)
{
    free(factors->values);
    *factors = (DnNoiseFactors){0};
}

float dn_factor_at(const DnNoiseFactors *factors, int x, int y)
{
    const DnRect cells = factors->cells;
    const int side = factors->side, column = dn_cell_before(x, side), row = dn_cell_before(y, side);
    const int beyond_x = x - side / 2 - column * side, beyond_y = y - side / 2 - row * side;
    const float across = (float)beyond_x / (float)side, down = (float)beyond_y / (float)side;
    float rows[2];
    for (int i = 0; i < 2; i++) {
        const int own = dn_min(dn_max(row + i, cells.y), dn_bottom(cells) - 1);
        const float left =
            *dn_factor_cell(factors, dn_min(dn_max(column, cells.x), dn_right(cells) - 1), own);
        const float right =
            *dn_factor_cell(factors, dn_min(dn_max(column + 1, cells.x), dn_right(cells) - 1), own);
        rows[i] = left + across * (right - left);
    }
    return rows[0] + down * (rows[1] - rows[0]);
}
