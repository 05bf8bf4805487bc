#include "core/stages/dct.h"

enum {
    COLUMNS_BETWEEN_POLLS = 64,
};

static void normalise(const DnPlane *sum, const DnPlane *weight, DnRect rect)
{
    for (int y = rect.y; y < dn_bottom(rect); y++) {
        float *restrict const row = dn_at(sum, rect.x, y);
        const float *restrict const weights = dn_at(weight, rect.x, y);
        for (int x = 0; x < rect.width; x++)
            row[x] /= weights[x];
    }
}

/* The patches that touch `rect`, on the lattice through (x, y). */
static DnRect lattice(DnRect rect, int x, int y)
{
    const int left = dn_round_up(rect.x - DN_DCT_REACH - x, DN_SOFT_SPACING) + x;
    const int top = dn_round_up(rect.y - DN_DCT_REACH - y, DN_SOFT_STEP) + y;
    return (DnRect){left, top, (dn_right(rect) - 1 - left) / DN_SOFT_SPACING + 1,
                    (dn_bottom(rect) - 1 - top) / DN_SOFT_STEP + 1};
}

DnStatus dn_dct_denoise(const DnDctPass *pass, const DnNoiseMap *map, const DnPlane *noisy,
                        const DnPlane *pilot, DnRect rect, DnPlane *result, DnScratch scratch)
{
    const DnRect reach = dn_grow(rect, DN_DCT_REACH);
    DnPlane *const weights = dn_take_planes(&scratch, DN_CHANNELS);
    for (int c = 0; c < pass->channels; c++)
        if (!dn_plane_zeros(&result[c], reach) || !dn_plane_zeros(&weights[c], reach))
            return DN_ERROR_MEMORY;
    const DnDctPlanes planes = {noisy, pilot, result, weights, map};
    if (pass->soft.constant == 0) {
        for (int x = reach.x; x < dn_right(rect); x++) {
            dn_scratch_kernels(scratch)->dct_column(pass, &planes, x, reach.y,
                                                    dn_bottom(rect) - reach.y);
            if (x % COLUMNS_BETWEEN_POLLS == 0 && dn_should_stop(scratch))
                return DN_CANCELLED;
        }
    } else {
        /* The second lattice lies between the first, which spreads the patches' borders evenly. */
        dn_scratch_kernels(scratch)->soft_dct(pass, &planes, lattice(rect, 0, 0));
        dn_scratch_kernels(scratch)->soft_dct(pass, &planes,
                                              lattice(rect, DN_SOFT_SPACING / 2, DN_SOFT_STEP / 2));
    }
    for (int c = 0; c < pass->channels; c++)
        normalise(&result[c], &weights[c], rect);
    return dn_should_stop(scratch) ? DN_CANCELLED : DN_OK;
}
