#include "core/stages/coarse.h"

#include "core/base/clones.h"
#include "core/base/filter.h"

bool dn_coarse_reduce(const DnPlane *plane, DnRect cells, DnPlane *reduced)
{
    if (!dn_plane_zeros(reduced, cells))
        return false;
    for (int y = cells.y * DN_COARSE; y < dn_bottom(cells) * DN_COARSE; y++) {
        const float *restrict const in = dn_at(plane, cells.x * DN_COARSE, y);
        float *restrict const out = dn_at(reduced, cells.x, dn_floor_div(y, DN_COARSE));
        for (ptrdiff_t x = 0; x < cells.width; x++) {
            const float *const cell = in + x * DN_COARSE;
            out[x] += ((cell[0] + cell[1]) + (cell[2] + cell[3])) / (DN_COARSE * DN_COARSE);
        }
    }
    return true;
}

bool dn_coarse_energy(const DnPlane *plane, DnRect cells, DnPlane *sums)
{
    if (!dn_plane_zeros(sums, cells))
        return false;
    for (int y = cells.y * DN_COARSE; y < dn_bottom(cells) * DN_COARSE; y++) {
        const float *restrict const in = dn_at(plane, cells.x * DN_COARSE, y);
        float *restrict const out = dn_at(sums, cells.x, dn_floor_div(y, DN_COARSE));
        for (ptrdiff_t x = 0; x < cells.width; x++) {
            const float *const cell = in + x * DN_COARSE;
            out[x] +=
                (cell[0] * cell[0] + cell[1] * cell[1]) + (cell[2] * cell[2] + cell[3] * cell[3]);
        }
    }
    return true;
}

DnStatus dn_coarse_noise(const DnDctPass *pass, const DnNoiseMap *map, const DnPlane *noisy,
                         DnRect rect, DnPlane *noise, DnScratch scratch)
{
    /* What averaging the means of all covering patches does to a picture, at the reduced size. */
    static const float means[DN_COARSE_BLUR + 1] = {0.28F, 0.22F, 0.11F, 0.03F};
    const DnRect cells = dn_cells_between(rect, DN_COARSE);
    const DnRect blurred = dn_grow(cells, DN_COARSE_BLUR);
    DnPlane *const reduced = dn_take_small_planes(&scratch, DN_CHANNELS);
    DnPlane *const removed = dn_take_small_planes(&scratch, DN_CHANNELS);
    DnPlane *const spare = dn_take_small_planes(&scratch, 1);
    for (int c = 0; c < pass->channels; c++)
        if (!dn_coarse_reduce(&noisy[c], dn_grow(blurred, DN_DCT_REACH), &reduced[c]))
            return DN_ERROR_MEMORY;
    const DnStatus status = dn_dct_denoise(pass, map, reduced, NULL, blurred, removed, scratch);
    for (int c = 0; status == DN_OK && c < pass->channels; c++) {
        for (int y = blurred.y; y < dn_bottom(blurred); y++) {
            const float *const before = dn_at(&reduced[c], blurred.x, y);
            float *const row = dn_at(&removed[c], blurred.x, y);
            for (int x = 0; x < blurred.width; x++)
                row[x] = before[x] - row[x];
        }
        if (!dn_blur(&removed[c], means, cells, &noise[c], spare))
            return DN_ERROR_MEMORY;
    }
    return status;
}

enum {
    SPAN = 256, /* Pixels enlarged at a time, on the stack. */
};

static void add_span(const DnPlane *noise, int x, int y, int width, float *row)
{
    /* Bilinear. A pixel's centre is 1/8, 3/8, 5/8 or 7/8 of the way from one cell to the next. */
    const int left = dn_cell_before(x, DN_COARSE), top = dn_cell_before(y, DN_COARSE);
    const int cells = dn_cell_before(x + width - 1, DN_COARSE) + 1 - left;
    const int phase = y - DN_COARSE / 2 - top * DN_COARSE;
    const float down = ((float)phase + 0.5F) / DN_COARSE;
    const float *const above = dn_at(noise, left, top), *const below = above + noise->stride;
    float enlarged[SPAN + 2 * DN_COARSE];
    for (int cell = 0; cell < cells; cell++) {
        const float first = above[cell] + down * (below[cell] - above[cell]);
        const float next = above[cell + 1] + down * (below[cell + 1] - above[cell + 1]);
        for (int i = 0; i < DN_COARSE; i++)
            enlarged[cell * DN_COARSE + i] = first + ((float)i + 0.5F) / DN_COARSE * (next - first);
    }
    const float *const start = enlarged + (x - DN_COARSE / 2 - left * DN_COARSE);
    for (int i = 0; i < width; i++)
        row[i] += start[i];
}

DN_CLONED void dn_coarse_add(const DnPlane *reduced, DnRect rect, const DnPlane *plane)
{
    for (int y = rect.y; y < dn_bottom(rect); y++)
        for (int x = rect.x; x < dn_right(rect); x += SPAN)
            add_span(reduced, x, y, dn_min(SPAN, dn_right(rect) - x), dn_at(plane, x, y));
}
