#include "core/stages/stuck_candidates.h"

#include "core/base/filter.h"
#include "core/stages/coarse.h"

enum {
    RING = 2,   /* A pixel's excess is over the mean of eight pixels this far from it. */
    AROUND = 5, /* Side, in cells, of the window for the activity: the mean size of the excess. */
};

_Static_assert(DN_CANDIDATE_REACH >= DN_COARSE * (AROUND / 2 + 1) - 1 + RING,
               "the reach is too small");

/* In units of the activity. Normal noise passes it in one pixel of 20,000. */
static const float least_excess = 6;

typedef struct {
    const DnSource *source;
    DnPlane *excess;   /* For each channel. */
    DnPlane *activity; /* For each channel and cell, as a sum. */
} Search;

static bool measure_channel(const Search *search, int c, DnRect cells, DnScratch scratch)
{
    const DnPlane *const plane = &search->source->planes[c];
    DnPlane *const sizes = dn_take_small_planes(&scratch, 1);
    DnPlane *const spare = dn_take_small_planes(&scratch, 1);
    const DnRect around = dn_grow(cells, AROUND / 2), rect = dn_pixels_of(around, DN_COARSE);
    if (!dn_plane_shape(&search->excess[c], rect) || !dn_plane_zeros(sizes, around))
        return false;
    const ptrdiff_t down = RING * plane->stride;
    for (int y = rect.y; y < dn_bottom(rect); y++) {
        const float *restrict const in = dn_at(plane, rect.x, y);
        float *restrict const out = dn_at(&search->excess[c], rect.x, y);
        for (ptrdiff_t x = 0; x < rect.width; x++) {
            const float *const above = in + x - down, *const below = in + x + down;
            out[x] =
                in[x] - ((above[-RING] + above[0] + above[RING]) + (in[x - RING] + in[x + RING]) +
                         (below[-RING] + below[0] + below[RING])) /
                            8;
        }
        float *restrict const sums = dn_at(sizes, around.x, dn_floor_div(y, DN_COARSE));
        for (ptrdiff_t x = 0; x < around.width; x++) {
            const float *const four = out + x * DN_COARSE;
            sums[x] += (fabsf(four[0]) + fabsf(four[1])) + (fabsf(four[2]) + fabsf(four[3]));
        }
    }
    return dn_box_sum(sizes, -(AROUND / 2), AROUND, cells, &search->activity[c], spare);
}

/* A chroma that is all but flat does not make every tinge a candidate. */
static void activity_at(const Search *search, int column, int row, float activity[DN_CHANNELS])
{
    const float pixels = AROUND * AROUND * DN_COARSE * DN_COARSE;
    activity[0] = *dn_at(&search->activity[0], column, row) / pixels + 1e-9F;
    for (int c = 1; c < DN_CHANNELS; c++)
        activity[c] =
            activity[0] / 4 +
            (c < search->source->colours ? *dn_at(&search->activity[c], column, row) / pixels : 0);
}

static float square_at(const Search *search, int x, int y)
{
    float sum = 0;
    for (int c = 0; c < search->source->colours; c++)
        sum += *dn_at(&search->excess[c], x, y) * *dn_at(&search->excess[c], x, y);
    return sum;
}

/* Of equal neighbours, the first counts. */
static bool is_peak(const Search *search, int x, int y)
{
    const float own = square_at(search, x, y);
    for (int i = 0; i < 9; i++) {
        const float other = square_at(search, x + i % 3 - 1, y + i / 3 - 1);
        if (i < 4 ? other >= own : other > own)
            return false;
    }
    return true;
}

static void describe(const Search *search, const float activity[DN_CHANNELS],
                     DnCandidate *candidate)
{
    const DnSource *const source = search->source;
    const int x = candidate->x, y = candidate->y;
    /* Grey is shown as three equal colours. */
    const float to_luma = source->colours == 1 ? 1 / DN_ROOT_THIRD : 1;
    const float size = sqrtf(square_at(search, x, y));
    const bool dark = *dn_at(&search->excess[0], x, y) < 0;
    DnNeighbourhood *const neighbourhood = &candidate->neighbourhood;
    *neighbourhood = (DnNeighbourhood){.dark = dark};
    float own[DN_CHANNELS] = {0}, ground[DN_CHANNELS] = {0};
    for (int c = 0; c < source->colours; c++) {
        const float value = *dn_at(&source->planes[c], x, y);
        const float level = value - *dn_at(&search->excess[c], x, y),
                    gain = (dark ? -1.0F : 1.0F) / size;
        const float *const corner =
            dn_at(&source->planes[c], x - DN_NEIGHBOURHOOD_RADIUS, y - DN_NEIGHBOURHOOD_RADIUS);
        for (ptrdiff_t row = 0; row < DN_NEIGHBOURHOOD_SIDE; row++)
            for (ptrdiff_t i = 0; i < DN_NEIGHBOURHOOD_SIDE; i++)
                neighbourhood->pixels[row * DN_NEIGHBOURHOOD_SIDE + i][c] =
                    dn_clamp(gain * (corner[row * source->planes[c].stride + i] - level), -2, 2);
        own[c] = to_luma * value;
        ground[c] = to_luma * level;
    }
    float pixel[DN_CHANNELS], around[DN_CHANNELS];
    dn_opponent_to_rgb(own[0], own[1], own[2], pixel);
    dn_opponent_to_rgb(ground[0], ground[1], ground[2], around);
    for (int c = 0; c < DN_CHANNELS; c++) {
        const float greater = fmaxf(fmaxf(pixel[c], around[c]), 1e-9F);
        neighbourhood->activity[c] = 1 + logf(dn_clamp(activity[c] / size, 1e-3F, 1)) / 3;
        neighbourhood->ground[c] = dn_clamp(fminf(pixel[c], around[c]) / greater, 0, 1);
        neighbourhood->height = fminf(fmaxf(neighbourhood->height, greater), 1);
    }
}

/* The squared excess of each pixel in a row of cells, in units of the activity. */
static void score_row(const Search *search, const float *precisions, DnRect row,
                      float *restrict scores)
{
    for (int x = 0; x < row.width; x++)
        scores[x] = 0;
    for (ptrdiff_t c = 0; c < search->source->colours; c++) {
        const float *restrict const excess = dn_at(&search->excess[c], row.x, row.y);
        const float *restrict const precision = precisions + c * row.width;
        for (int x = 0; x < row.width; x++)
            scores[x] += excess[x] * excess[x] * precision[x];
    }
}

static void find_precisions(const Search *search, DnRect cells, int row, float *precisions)
{
    for (ptrdiff_t i = 0; i < cells.width; i++) {
        float activity[DN_CHANNELS];
        activity_at(search, cells.x + (int)i, row, activity);
        for (ptrdiff_t c = 0; c < DN_CHANNELS; c++)
            for (int k = 0; k < DN_COARSE; k++)
                precisions[(c * cells.width + i) * DN_COARSE + k] = 1 / (activity[c] * activity[c]);
    }
}

bool dn_stuck_find_candidates(const DnSource *source, DnRect rect, DnCandidateFn *report,
                              void *user, DnScratch scratch)
{
    const Search search = {source, dn_take_planes(&scratch, DN_CHANNELS),
                           dn_take_small_planes(&scratch, DN_CHANNELS)};
    const DnRect cells = dn_cells_under(rect, DN_COARSE), covered = dn_pixels_of(cells, DN_COARSE);
    for (int c = 0; c < source->colours; c++)
        if (!measure_channel(&search, c, cells, scratch))
            return false;
    float *const scores = dn_take_rows(&scratch, (size_t)covered.width * (1 + DN_CHANNELS));
    if (!scores)
        return false;
    float *const precisions = scores + covered.width;
    for (int y = rect.y; y < dn_bottom(rect); y++) {
        const int row = dn_floor_div(y, DN_COARSE);
        if (y == rect.y || y == row * DN_COARSE)
            find_precisions(&search, cells, row, precisions);
        score_row(&search, precisions, (DnRect){covered.x, y, covered.width, 1}, scores);
        for (int x = rect.x; x < dn_right(rect); x++) {
            if (!(scores[x - covered.x] > least_excess * least_excess) || !is_peak(&search, x, y) ||
                dn_source_has_hole(source, dn_grow((DnRect){x, y, 1, 1}, DN_NEIGHBOURHOOD_RADIUS)))
                continue;
            float activity[DN_CHANNELS];
            activity_at(&search, dn_floor_div(x, DN_COARSE), row, activity);
            DnCandidate candidate = {.x = x, .y = y};
            describe(&search, activity, &candidate);
            report(user, &candidate);
        }
    }
    return true;
}
