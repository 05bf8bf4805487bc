#include "core/stages/dct.h"

static void normalise(const DnPlane *sum, const DnPlane *weight, DnRect rect)
{
    for (int y = rect.y; y < dn_bottom(rect); y++) {
        float *restrict const row = dn_at(sum, rect.x, y);
        const float *restrict const weights = dn_at(weight, rect.x, y);
        for (int x = 0; x < rect.width; x++)
            row[x] /= weights[x];
    }
}

DnStatus dn_dct_denoise(const DnDctPass *pass, const DnNoiseMap *map, const DnPlane *noisy,
                        const DnPlane *pilot, DnRect rect, DnPlane *result, DnScratch *scratch)
{
    const DnRect reach = dn_grow(rect, DN_DCT_REACH);
    for (int c = 0; c < pass->channels; c++)
        if (!dn_plane_zeros(&result[c], reach) || !dn_plane_zeros(&scratch->weights[c], reach))
            return DN_ERROR_MEMORY;
    const DnDctPlanes planes = {noisy, pilot, result, scratch->weights, map};
    const int step = pass->step;
    for (int x = dn_round_up(reach.x, step); x < dn_right(rect); x += step) {
        /* Every other column is half a step lower, which spreads the patches' borders evenly. */
        const int shift = x / step % 2 ? step / 2 : 0;
        const int y = dn_round_up(reach.y - shift, step) + shift;
        scratch->kernels.dct_column(pass, &planes, x, y, (dn_bottom(rect) - y + step - 1) / step);
    }
    for (int c = 0; c < pass->channels; c++)
        normalise(&result[c], &scratch->weights[c], rect);
    return scratch->should_stop(scratch->user) ? DN_CANCELLED : DN_OK;
}
