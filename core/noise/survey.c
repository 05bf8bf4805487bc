#include "core/noise/survey.h"

#include <stdlib.h>

#include "core/base/source.h"
#include "core/kernels/kernels.h"

enum {
    SQUARE = 128,       /* Side of the squares that are read. */
    MOST_SQUARES = 160, /* 2.6 megapixels. */
    /* Steps between blocks. They are odd, to meet a JPEG's grid at every phase, as patches do. */
    DENSE_STEP = 7,
    SPARSE_STEP = 13,
    NO_BAND = -1,
};

typedef struct {
    DnSurvey *survey;
    DnKernels kernels;
    DnDctBasis basis;
    int band[DN_DCT_AREA];
    int step;
    DnSource source;
} Surveyor;

static int half_of(int index)
{
    return (index / DN_DCT + index % DN_DCT) % DN_HALVES;
}

static void assign_bands(Surveyor *surveyor)
{
    for (int i = 0; i < DN_DCT_AREA; i++) {
        const double frequency = dn_dct_frequency(i);
        int band = DN_FIRST_FINE_BAND;
        while (band + 1 < DN_BANDS &&
               2 * frequency > dn_band_frequency(band) + dn_band_frequency(band + 1))
            band++;
        /* The mean and the two plain slopes are shading, even in the quietest block. */
        surveyor->band[i] = i == 0 || i == 1 || i == DN_DCT ? NO_BAND : band;
        if (surveyor->band[i] != NO_BAND)
            surveyor->survey->members[half_of(i)][band]++;
    }
}

static bool has_hole(const DnSource *source, int x, int y)
{
    for (int i = 0; source->has_holes && i < DN_DCT_AREA; i++)
        if (*dn_flag_at(&source->holes, x + i % DN_DCT, y + i / DN_DCT))
            return true;
    return false;
}

/* Blown highlights, borders and graphics: most pixels continue their neighbours exactly. */
static bool is_flat(const DnPlane *luma, int left, int top)
{
    const float tolerance = 0.02F / DN_LEVELS;
    int even = 0;
    for (int y = 1; y < DN_DCT - 1; y++) {
        const float *const row = dn_at(luma, left, top + y);
        const float *const above = row - luma->stride, *const below = row + luma->stride;
        for (int x = 1; x < DN_DCT - 1; x++)
            even += fabsf(row[x] - row[x + 1] - below[x] + below[x + 1]) +
                        fabsf(row[x] - row[x - 1] - above[x] + above[x - 1]) <
                    tolerance;
    }
    return 4 * even > 3 * (DN_DCT - 2) * (DN_DCT - 2);
}

static float kurtosis(const DnPlane *luma, int left, int top)
{
    enum {
        APART = 2,
        SIDE = DN_DCT - APART
    };
    float squares[SIDE] = {0}, fourths[SIDE] = {0};
    for (int y = 0; y < SIDE; y++) {
        const float *const row = dn_at(luma, left, top + y);
        const float *const below = row + APART * luma->stride;
        for (int x = 0; x < SIDE; x++) {
            const float across = row[x] - row[x + APART], down = row[x] - below[x];
            squares[x] += across * across + down * down;
            fourths[x] += across * across * across * across + down * down * down * down;
        }
    }
    double second = 1e-12, fourth = 1e-24;
    for (int x = 0; x < SIDE; x++) {
        second += squares[x];
        fourth += fourths[x];
    }
    return (float)(2 * SIDE * SIDE * fourth / (second * second));
}

static void survey_block(Surveyor *surveyor, int x, int y)
{
    DnSurvey *const survey = surveyor->survey;
    const DnPlane *const planes = surveyor->source.planes;
    if (has_hole(&surveyor->source, x, y))
        return;
    if (is_flat(&planes[0], x, y)) {
        survey->flat_count++;
        return;
    }
    DnBlock *const block = &survey->blocks[survey->count++];
    *block = (DnBlock){.kurtosis = kurtosis(&planes[0], x, y)};
    for (int c = 0; c < survey->colours; c++) {
        float coefficients[DN_DCT_AREA];
        surveyor->kernels.dct_patch(&surveyor->basis, dn_at(&planes[c], x, y), planes[c].stride,
                                    coefficients);
        if (c == 0)
            block->brightness =
                dn_clamp(coefficients[0] / DN_DCT * dn_brightness_scale(survey->colours), 0, 1);
        for (int i = 0; i < DN_DCT_AREA; i++)
            if (surveyor->band[i] != NO_BAND)
                block->energy[half_of(i)][c][surveyor->band[i]] +=
                    coefficients[i] * coefficients[i];
        for (int half = 0; half < DN_HALVES; half++)
            for (int b = 0; b < DN_BANDS; b++)
                block->energy[half][c][b] *=
                    DN_LEVELS * DN_LEVELS / (float)dn_max(survey->members[half][b], 1);
    }
}

/* Where square `index` of `count` starts, when they are spread evenly over `length`. */
static int spread(int length, int side, int count, int index)
{
    return count > 1 ? (int)((int64_t)(length - side) * index / (count - 1)) : (length - side) / 2;
}

static DnStatus survey_area(Surveyor *surveyor, const DnLayer *layer, DnRect area,
                            DnMonitor monitor)
{
    const int width = dn_min(area.width, SQUARE), height = dn_min(area.height, SQUARE);
    int columns = (area.width + SQUARE / 2) / width, rows = (area.height + SQUARE / 2) / height;
    columns = width < SQUARE ? 1 : columns;
    rows = height < SQUARE ? 1 : rows;
    while ((int64_t)columns * rows > MOST_SQUARES) {
        if (rows == 1 || (columns > 1 && area.width / columns < area.height / rows))
            columns--;
        else
            rows--;
    }
    const int squares = columns * rows;
    surveyor->step = 3 * squares > MOST_SQUARES ? SPARSE_STEP : DENSE_STEP;
    const size_t across = (SQUARE - DN_DCT) / surveyor->step + 1;
    surveyor->survey->blocks = malloc(squares * across * across * sizeof(DnBlock));
    if (!surveyor->survey->blocks)
        return DN_ERROR_MEMORY;
    for (int i = 0; i < squares; i++) {
        const DnRect square = {area.x + spread(area.width, width, columns, i % columns),
                               area.y + spread(area.height, height, rows, i / columns), width,
                               height};
        const DnStatus status = dn_source_read(&surveyor->source, layer, square, DN_LUMA_VIDEO);
        if (status != DN_OK)
            return status;
        for (int y = square.y; y + DN_DCT <= dn_bottom(square); y += surveyor->step)
            for (int x = square.x; x + DN_DCT <= dn_right(square); x += surveyor->step)
                survey_block(surveyor, x, y);
        if (monitor.report && !monitor.report(monitor.user, (i + 1.0) / squares))
            return DN_CANCELLED;
    }
    return DN_OK;
}

DnStatus dn_survey(const DnLayer *layer, DnRect area, DnMonitor monitor, DnSurvey *survey)
{
    *survey = (DnSurvey){.colours = layer->colours};
    Surveyor surveyor = {
        .survey = survey, .kernels = dn_kernels(DN_CPU_BEST), .basis = dn_dct_basis_table()};
    assign_bands(&surveyor);
    const DnStatus status = survey_area(&surveyor, layer, area, monitor);
    dn_source_release(&surveyor.source);
    return status;
}
