#include "core/burst/flow.h"

/* Neighbours that differ by more than this share of their spacing belong to different things. */
static const float most_shear = 0.125F;

DnVector dn_flow_at(const DnFlow *flow, float x, float y)
{
    if (flow->columns == 0)
        return flow->fixed;
    const float u = x / flow->spacing - 1, v = y / flow->spacing - 1;
    const int last_column = flow->columns - 1, last_row = flow->rows - 1;
    const DnVector nearest =
        flow->shifts[(int)dn_clamp(v + 0.5F, 0, (float)last_row) * flow->columns +
                     (int)dn_clamp(u + 0.5F, 0, (float)last_column)];
    const int column = (int)dn_clamp(u, 0, (float)dn_max(last_column - 1, 0));
    const int row = (int)dn_clamp(v, 0, (float)dn_max(last_row - 1, 0));
    const float across = u - (float)column, down = v - (float)row;
    DnVector sum = {0, 0};
    for (int i = 0; i < 4; i++) {
        const DnVector own = flow->shifts[dn_min(row + i / 2, last_row) * flow->columns +
                                          dn_min(column + i % 2, last_column)];
        if (fabsf(own.x - nearest.x) + fabsf(own.y - nearest.y) > most_shear * flow->spacing)
            return nearest;
        const float share = (i % 2 ? across : 1 - across) * (i / 2 ? down : 1 - down);
        sum.x += share * own.x;
        sum.y += share * own.y;
    }
    return sum;
}

/* Keys's cubic of six taps, which is exact for cubics. */
static void set_taps(float fraction, float taps[DN_SHIFT_TAPS])
{
    for (int i = 0; i < DN_SHIFT_TAPS; i++) {
        const float t = fabsf((float)(i - DN_TAPS_BEFORE) - fraction);
        taps[i] = t < 1   ? (4 * t - 7) * t * t / 3 + 1
                  : t < 2 ? (((36 - 7 * t) * t - 59) * t + 30) / 12
                          : (((t - 8) * t + 21) * t - 18) / 12;
    }
}

DnShift dn_shift_of(DnVector vector)
{
    DnShift shift = {.x = (int)floorf(vector.x), .y = (int)floorf(vector.y)};
    set_taps(vector.x - (float)shift.x, shift.taps.across);
    set_taps(vector.y - (float)shift.y, shift.taps.down);
    return shift;
}
