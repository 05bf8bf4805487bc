#include "core/stages/destripe.h"

#include "core/base/filter.h"

enum {
    CELL = 16,
    AROUND = 3, /* Side, in cells, of the window in which the multiple is fitted. */
};

_Static_assert(DN_DESTRIPE_REACH > CELL / 2 + CELL * (1 + AROUND / 2), "the reach is too small");

/* Sums of products of the steps from line to line: in the stripes, and in a cell's pixels. */
enum {
    STRIPES_SQUARED,
    CROSS,
    PICTURE_SQUARED,
    SUMS,
};

typedef struct {
    const DnSource *source;
    const DnLines *lines;
    bool upright;
    int length; /* The number of lines. */
} Direction;

static void line_means(const DnPlane *plane, int x, int y, bool upright, float means[CELL])
{
    float sums[CELL] = {0};
    for (int row = 0; row < CELL; row++) {
        const float *const in = dn_at(plane, x, y + row);
        if (upright) {
#pragma omp simd
            for (int i = 0; i < CELL; i++)
                sums[i] += in[i];
        } else {
            float parts[4];
#pragma omp simd
            for (int i = 0; i < 4; i++)
                parts[i] = (in[i] + in[i + 4]) + (in[i + 8] + in[i + 12]);
            sums[row] = (parts[0] + parts[1]) + (parts[2] + parts[3]);
        }
    }
    for (int i = 0; i < CELL; i++)
        means[i] = sums[i] / CELL;
}

static void compare_cell(const Direction *d, int x, int y, float sums[SUMS])
{
    const float *offsets[CELL];
    for (int i = 0; i < CELL; i++)
        offsets[i] = d->lines->offsets[dn_mirror((d->upright ? x : y) + i, d->length)];
    for (int c = 0; c < d->source->colours; c++) {
        float means[CELL];
        line_means(&d->source->planes[c], x, y, d->upright, means);
        for (int i = 1; i < CELL; i++) {
            const float stripe = offsets[i][c] - offsets[i - 1][c], step = means[i] - means[i - 1];
            sums[STRIPES_SQUARED] += stripe * stripe;
            sums[CROSS] += stripe * step;
            sums[PICTURE_SQUARED] += step * step;
        }
    }
}

/* Least squares, drawn towards 1 as far as the picture's own detail leaves the fit in doubt. */
static float best_multiple(float stripes, float cross, float picture)
{
    /* The steps count as 30 independent ones, and the multiple is expected within 0.5 of 1. */
    const float caution = 1 / (30 * 0.5F * 0.5F), tiny = 1e-30F, largest = 3;
    const float variance = caution * fmaxf(picture - cross / (stripes + tiny) * cross, 0) + tiny;
    return dn_clamp((cross + variance) / (stripes + variance), 0, largest);
}

/* Sets the multiple of the stripes that each cell has. */
static bool fit(const Direction *d, DnRect cells, DnPlane *fitted, DnScratch scratch)
{
    DnPlane *const wide = dn_take_small_planes(&scratch, SUMS);
    DnPlane *const own = dn_take_small_planes(&scratch, SUMS);
    DnPlane *const spare = dn_take_small_planes(&scratch, 1);
    if (!dn_plane_shape(fitted, cells))
        return false;
    const DnRect around = dn_grow(cells, AROUND / 2);
    for (int k = 0; k < SUMS; k++)
        if (!dn_plane_shape(&own[k], around))
            return false;
    for (int y = around.y; y < dn_bottom(around); y++)
        for (int x = around.x; x < dn_right(around); x++) {
            float sums[SUMS] = {0};
            if (!dn_source_has_hole(d->source, dn_pixels_of((DnRect){x, y, 1, 1}, CELL)))
                compare_cell(d, x * CELL, y * CELL, sums);
            for (int k = 0; k < SUMS; k++)
                *dn_at(&own[k], x, y) = sums[k];
        }
    for (int k = 0; k < SUMS; k++)
        if (!dn_box_sum(&own[k], -(AROUND / 2), AROUND, cells, &wide[k], spare))
            return false;
    for (int y = cells.y; y < dn_bottom(cells); y++)
        for (int x = cells.x; x < dn_right(cells); x++)
            *dn_at(fitted, x, y) =
                best_multiple(*dn_at(&wide[STRIPES_SQUARED], x, y), *dn_at(&wide[CROSS], x, y),
                              *dn_at(&wide[PICTURE_SQUARED], x, y));
    return true;
}

/* Bilinear, for one row of `rect`. */
static void spread_multiples(const DnPlane *cells, DnRect rect, int y, float *multiples)
{
    const int top = dn_cell_before(y, CELL);
    const float down = ((float)(y - top * CELL) + 0.5F) / CELL - 0.5F;
    for (int x = rect.x; x < dn_right(rect);) {
        const int left = dn_cell_before(x, CELL), start = left * CELL + CELL / 2;
        const float *const above = dn_at(cells, left, top), *const below = above + cells->stride;
        const float first = above[0] + down * (below[0] - above[0]);
        const float slope = (above[1] + down * (below[1] - above[1]) - first) / CELL;
        for (const int end = dn_min(start + CELL, dn_right(rect)); x < end; x++)
            multiples[x - rect.x] = first + slope * ((float)(x - start) + 0.5F);
    }
}

static bool subtract(const Direction *d, const DnPlane *fitted, float share, DnRect rect,
                     DnScratch scratch)
{
    const DnSource *const source = d->source;
    const int first = d->upright ? rect.x : rect.y, count = d->upright ? rect.width : rect.height;
    float *const multiples = dn_take_rows(&scratch, rect.width + (size_t)count * DN_CHANNELS);
    if (!multiples)
        return false;
    float *const offsets = multiples + rect.width;
    for (ptrdiff_t i = 0; i < count; i++)
        dn_source_to_pixel(source, d->lines->offsets[first + i], offsets + i * DN_CHANNELS);

    const ptrdiff_t floats = source->pixel_floats, step = d->upright ? DN_CHANNELS : 0;
    for (int y = rect.y; y < dn_bottom(rect); y++) {
        spread_multiples(fitted, rect, y, multiples);
        const float *restrict const offset =
            offsets + (d->upright ? 0 : (y - rect.y) * DN_CHANNELS);
        const uint8_t *const holes = dn_flag_at(&source->holes, rect.x, y);
        float *restrict const pixels = dn_source_pixel(source, rect.x, y);
        for (ptrdiff_t x = 0; x < rect.width; x++) {
            const float multiple = share * multiples[x];
            for (int c = 0; !holes[x] && c < DN_CHANNELS && c < source->colours; c++)
                pixels[x * floats + c] -= multiple * offset[x * step + c];
        }
    }
    return true;
}

bool dn_destripe(const DnSource *source, const DnLayer *layer, const DnStripes *stripes,
                 float share, DnRect rect, DnScratch scratch)
{
    const Direction directions[] = {{source, &stripes->rows, false, layer->height},
                                    {source, &stripes->columns, true, layer->width}};
    const DnRect cells = dn_cells_between(rect, CELL);
    DnPlane *const fitted = dn_take_small_planes(&scratch, 1);
    for (const Direction *d = directions; d < directions + 2; d++)
        if (d->lines->offsets &&
            !(fit(d, cells, fitted, scratch) && subtract(d, fitted, share, rect, scratch)))
            return false;
    return true;
}
