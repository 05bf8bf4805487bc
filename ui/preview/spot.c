#include "ui/preview/spot.h"

#include "host/pixels/formats.h"

#include <math.h>
#include <string.h>

enum {
    PROBES = 7, /* Along each side of the selection, at most. */
    PROBE = 128,
    BLOCK = 8, /* Averaging over a block keeps noise from reading as an edge. */
    BLOCKS = PROBE / BLOCK,
};

/* Steps between neighbouring blocks, with white at 1. Noise of sigma 25 makes steps of 0.017. */
static const double edge_step = 0.06;
static const double flat_step = 0.02;

typedef struct {
    float pixels[PROBE * PROBE][2]; /* Grey and alpha. */
    float selected[PROBE * PROBE];
} Probe;

static double block_level(const Probe *probe, int width, int column, int row)
{
    double sum = 0;
    for (int y = row * BLOCK; y < (row + 1) * BLOCK; y++)
        for (int x = column * BLOCK; x < (column + 1) * BLOCK; x++)
            sum += probe->pixels[y * width + x][0];
    return sum / (BLOCK * BLOCK);
}

/* From 0 to 1/2, which is reached when half of the blocks are edges and half are flat. */
static double variety(const Probe *probe, DnRect rect)
{
    double level[BLOCKS][BLOCKS];
    int edges = 0;
    int flats = 0;
    for (int row = 0; row < rect.height / BLOCK; row++) {
        for (int column = 0; column < rect.width / BLOCK; column++) {
            const double here = level[row][column] = block_level(probe, rect.width, column, row);
            if (row == 0 || column == 0)
                continue;
            const double step = hypot(here - level[row - 1][column], here - level[row][column - 1]);
            edges += step > edge_step;
            /* Clipped black and white are flat, but have no noise to show. */
            flats += step < flat_step && here > 0.03 && here < 0.97;
        }
    }
    return sqrt((double)edges * flats) / (BLOCKS * BLOCKS);
}

/* 0 only where nothing is both selected and visible. */
static double score(const DnDrawable *source, DnRect rect, Probe *probe)
{
    g_autofree void *pixels =
        dn_drawable_read(source, rect, dn_format_perceptual(source->native, 1, true));
    if (!pixels || !dn_drawable_read_selection(source, rect, probe->selected))
        return 0;
    memcpy(probe->pixels, pixels, dn_drawable_area(rect) * sizeof *probe->pixels);
    double covered = 0;
    for (size_t i = 0; i < dn_drawable_area(rect); i++)
        covered += probe->selected[i] * probe->pixels[i][1];
    covered /= (double)dn_drawable_area(rect);
    return covered * covered * (0.01 + variety(probe, rect));
}

/* The probes can miss a selection of scattered specks, but its top row always holds one. */
static DnRect first_selected(const DnDrawable *source)
{
    DnRect row = source->bounds;
    row.height = 1;
    g_autofree float *selected = g_new0(float, (size_t)row.width);
    dn_drawable_read_selection(source, row, selected);
    int x = 0;
    while (x < row.width - 1 && selected[x] == 0)
        x++;
    return (DnRect){row.x + x, row.y, 1, 1};
}

/* The start of a probe that is centred at `share` of the span. Where there is room, it moves onto
 * GIMP's tiles, so that it costs one tile and not four. */
static int place(int start, int span, int size, double share)
{
    const int centred = start + (int)(share * span) - size / 2;
    const int snapped = span > PROBES * PROBE ? (centred + PROBE / 2) / PROBE * PROBE : centred;
    return CLAMP(snapped, start, start + span - size);
}

DnRect dn_spot_find(const DnDrawable *source)
{
    const DnRect bounds = source->bounds;
    const int columns = CLAMP(2 * bounds.width / PROBE, 1, PROBES);
    const int rows = CLAMP(2 * bounds.height / PROBE, 1, PROBES);
    g_autofree Probe *probe = g_new(Probe, 1);
    DnRect best = bounds;
    double best_score = 0;
    for (int row = 0; row < rows; row++) {
        for (int column = 0; column < columns; column++) {
            const double across = (column + 0.5) / columns;
            const double down = (row + 0.5) / rows;
            DnRect rect = {.width = MIN(PROBE, bounds.width), .height = MIN(PROBE, bounds.height)};
            rect.x = place(bounds.x, bounds.width, rect.width, across);
            rect.y = place(bounds.y, bounds.height, rect.height, down);
            /* The subject is more often near the middle. */
            const double here = score(source, rect, probe) * (1 - hypot(across - 0.5, down - 0.5));
            if (here > best_score) {
                best_score = here;
                best = rect;
            }
        }
    }
    return best_score > 0 || !source->selection ? best : first_selected(source);
}
