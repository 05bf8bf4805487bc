#include "core/noise/sampling.h"

#include <stdlib.h>

#include "core/noise/lighting.h"

_Static_assert((int)DN_SQUARES_MOST <= (int)DN_MAP_CELLS, "each square is a cell of the map");

enum {
    TILE = 128,        /* Side of GIMP's tiles. */
    STEP = DN_DCT - 1, /* Between blocks: odd, to meet a JPEG's grid at several phases. */
};

typedef struct {
    DnSampling *sampling;
    DnBlockTables tables;
    DnSource source;
    DnLighting lighting;
} Sampler;

static void lay_out(DnRect area, DnSampling *sampling)
{
    int columns = (area.width - 1) / DN_SQUARE + 1, rows = (area.height - 1) / DN_SQUARE + 1;
    while ((int64_t)columns * rows > DN_SQUARES_MOST) {
        if (rows == 1 || (columns > 1 && area.width / columns < area.height / rows))
            columns--;
        else
            rows--;
    }
    sampling->columns = columns;
    sampling->rows = rows;
}

/* Along one side of the area. Where the cell has room, the square lies on a single tile. */
static int square_start(int length, int cells, int cell)
{
    const int middle = (int)((int64_t)length * (2 * cell + 1) / (2 * (int64_t)cells));
    const int tile = middle / TILE * TILE;
    int start = middle - DN_SQUARE / 2;
    if (length / cells >= TILE)
        start = dn_min(dn_max(start, tile), tile + TILE - DN_SQUARE);
    return dn_max(dn_min(start, length - DN_SQUARE), 0);
}

static bool is_whole(const DnSource *source, DnRect rect)
{
    return dn_same_rect(dn_intersect(rect, source->read), rect) &&
           !(source->has_holes && dn_source_has_hole(source, rect));
}

/* Turns a grey value into the luma of three equal channels. */
static float luma_scale(const DnSource *source)
{
    return dn_brightness_scale(source->colours) / DN_ROOT_THIRD;
}

static void describe_block(const Sampler *sampler, int left, int top, DnSquare *square)
{
    const DnSource *const source = &sampler->source;
    const float scale = luma_scale(source);
    float planes[DN_CHANNELS][DN_DCT_AREA] = {{0}};
    for (int c = 0; c < source->colours; c++)
        for (int y = 0; y < DN_DCT; y++) {
            const float *const row = dn_at(&source->planes[c], left, top + y);
            for (int x = 0; x < DN_DCT; x++)
                planes[c][y * DN_DCT + x] = scale * row[x];
        }
    dn_block_describe(&sampler->tables, planes, 1, &square->blocks[square->count++], square->power);
}

static float mean_of(const DnPlane *plane, DnRect rect)
{
    float sum = 0;
    for (int y = rect.y; y < dn_bottom(rect); y++)
        for (int x = rect.x; x < dn_right(rect); x++)
            sum += *dn_at(plane, x, y);
    return sum / (float)(rect.width * rect.height);
}

/* A part that is missing or holds a hole takes the mean of the others. */
static void describe_reduced(const Sampler *sampler, DnBlock *block)
{
    const DnSource *const source = &sampler->source;
    const int side = DN_SQUARE_ACROSS;
    float planes[DN_CHANNELS][DN_DCT_AREA] = {{0}}, sums[DN_CHANNELS] = {0}, count = 0;
    bool known[DN_DCT_AREA];
    for (int i = 0; i < DN_DCT_AREA; i++) {
        const DnRect part = {source->read.x + i % DN_DCT * side, source->read.y + i / DN_DCT * side,
                             side, side};
        known[i] = is_whole(source, part);
        count += (float)known[i];
        for (int c = 0; known[i] && c < source->colours; c++) {
            planes[c][i] = luma_scale(source) * mean_of(&source->planes[c], part);
            sums[c] += planes[c][i];
        }
    }
    for (int i = 0; i < DN_DCT_AREA; i++)
        for (int c = 0; !known[i] && c < source->colours; c++)
            planes[c][i] = sums[c] / fmaxf(count, 1);
    dn_block_describe(&sampler->tables, planes, side, block,
                      (float[DN_CHANNELS][DN_DCT_AREA]){{0}});
}

static void sample_square(Sampler *sampler, DnSquare *square)
{
    const DnSource *const source = &sampler->source;
    *square = (DnSquare){0};
    describe_reduced(sampler, &square->reduced);
    const int stagger_x = source->read.width == DN_SQUARE;
    const int stagger_y = source->read.height == DN_SQUARE;
    for (int i = 0; i < DN_SQUARE_BLOCKS; i++) {
        /* Where there is room they are staggered, to meet any pattern at several phases. */
        const int column = i % DN_SQUARE_ACROSS, row = i / DN_SQUARE_ACROSS;
        const int x = source->read.x + column * STEP + row * stagger_x;
        const int y = source->read.y + row * STEP + column * stagger_y;
        if (!is_whole(source, (DnRect){x, y, DN_DCT, DN_DCT}))
            continue;
        dn_lighting_add(&sampler->lighting, source, x, y, square->count > 0);
        describe_block(sampler, x, y, square);
    }
    const float scale = luma_scale(source);
    for (int c = 0; square->count > 0 && c < DN_CHANNELS; c++)
        for (int i = 0; i < DN_DCT_AREA; i++)
            square->power[c][i] /= scale * scale * (float)square->count;
}

static DnStatus sample_squares(Sampler *sampler, const DnLayer *layer, DnRect area,
                               DnMonitor monitor)
{
    DnSampling *const sampling = sampler->sampling;
    const int squares = dn_sampling_squares(sampling), columns = sampling->columns;
    sampler->lighting =
        (DnLighting){.lights = sampler->lighting.lights, .floors = sampler->lighting.floors};
    for (int i = 0; i < squares; i++) {
        const DnRect square = {area.x + square_start(area.width, columns, i % columns),
                               area.y + square_start(area.height, sampling->rows, i / columns),
                               DN_SQUARE, DN_SQUARE};
        const DnStatus status =
            dn_source_read(&sampler->source, layer, dn_intersect(square, area), sampling->encoding);
        if (status != DN_OK)
            return status;
        sample_square(sampler, &sampling->squares[i]);
        if (monitor.report && !monitor.report(monitor.user, (i + 1.0) / squares))
            return DN_CANCELLED;
    }
    sampling->count = sampler->lighting.count;
    sampling->highlights = dn_lighting_highlights(&sampler->lighting);
    return DN_OK;
}

/* Samples again if another encoding suits the picture better. */
static DnStatus adapt(Sampler *sampler, const DnLayer *layer, DnRect area, DnMonitor monitor)
{
    DnEncoding *const encoding = &sampler->sampling->encoding;
    *encoding = dn_lighting_encoding(&sampler->lighting, layer->colours);
    if (encoding->exposure == 0 && dn_tint_from_video_luma(*encoding) == 0)
        return DN_OK;
    /* The progress stays at its end. */
    return sample_squares(sampler, layer, area,
                          dn_monitor_of_part(&(DnMonitorPart){monitor, 1, 0}));
}

DnStatus dn_sampling(const DnLayer *layer, DnRect area, const DnEncoding *encoding,
                     DnMonitor monitor, DnSampling *sampling)
{
    *sampling = (DnSampling){.colours = layer->colours,
                             .encoding = encoding ? *encoding : dn_usual_encoding()};
    lay_out(area, sampling);
    const size_t squares = (size_t)dn_sampling_squares(sampling);
    Sampler sampler = {.sampling = sampling, .tables = dn_block_tables()};
    sampling->squares = calloc(squares, sizeof *sampling->squares);
    sampler.lighting.lights = malloc(squares * DN_SQUARE_BLOCKS * sizeof(float));
    sampler.lighting.floors = malloc(squares * DN_SQUARE_BLOCKS * sizeof(float));
    DnStatus status = sampling->squares && sampler.lighting.lights && sampler.lighting.floors
                          ? sample_squares(&sampler, layer, area, monitor)
                          : DN_ERROR_MEMORY;
    if (status == DN_OK && !encoding)
        status = adapt(&sampler, layer, area, monitor);
    free(sampler.lighting.lights);
    free(sampler.lighting.floors);
    dn_source_release(&sampler.source);
    return status;
}

void dn_sampling_release(DnSampling *sampling)
{
    free(sampling->squares);
    *sampling = (DnSampling){0};
}
