#include "core/noise/sampling.h"

#include <stdlib.h>

#include "core/noise/profile.h"

enum {
    SQUARE = 128,       /* Side of the squares that are read, and of GIMP's tiles. */
    MOST_SQUARES = 160, /* 2.6 megapixels. */
    STEP = DN_DCT - 1,  /* Between blocks: odd, to meet a JPEG's grid at every phase. */
    ACROSS = (SQUARE - DN_DCT) / STEP + 1,
    SMALLEST_CELL = 32,
};

/* A smaller one is not worth a second sampling. */
static const float least_tint_change = 0.2F;

/* Squares spread evenly along one side of the area. */
typedef struct {
    int start, length;
    int side, count;
} Axis;

typedef struct {
    DnSampling *sampling;
    Axis x, y;
    bool sampled; /* There are gaps between the squares, and each is one cell of the map. */
    DnBlockTables tables;
    DnSource source;
    float *lights, *floors; /* Each block's share in the sampling's `highlights` and `floor`. */
    float last_sums[DN_CHANNELS]; /* Of the block before. */
} Sampler;

static Axis cover(int start, int length)
{
    return (Axis){start, length, dn_min(length, SQUARE), (length - 1) / SQUARE + 1};
}

static int square_start(const Axis *axis, bool sampled, int index)
{
    const int room = axis->length - axis->side;
    if (!sampled)
        return axis->start + (axis->count > 1 ? room * index / (axis->count - 1) : 0);
    /* In the middle of its cell, and on one tile rather than four. */
    const int64_t middle = (int64_t)axis->length * (2 * index + 1) / (2 * (int64_t)axis->count);
    return axis->start + dn_min((int)(middle / SQUARE) * SQUARE, room);
}

static void lay_out(Sampler *sampler, DnRect area)
{
    Axis x = cover(area.x, area.width), y = cover(area.y, area.height);
    sampler->sampled = (int64_t)x.count * y.count > MOST_SQUARES;
    while ((int64_t)x.count * y.count > MOST_SQUARES) {
        if (y.count == 1 || (x.count > 1 && x.length / x.count < y.length / y.count))
            x.count--;
        else
            y.count--;
    }
    DnSampling *const sampling = sampler->sampling;
    sampling->columns = x.count;
    sampling->rows = y.count;
    for (int cell = SMALLEST_CELL; !sampler->sampled; cell += SMALLEST_CELL / 4) {
        sampling->columns = dn_max(area.width / cell, 1);
        sampling->rows = dn_max(area.height / cell, 1);
        if (sampling->columns * sampling->rows <= DN_MAP_CELLS)
            break;
    }
    sampler->x = x;
    sampler->y = y;
}

static float share_at_black(const DnSource *source, int left, int top)
{
    int count = 0;
    for (int y = top; y < top + DN_DCT; y++) {
        const float *const pixels = dn_source_pixel(source, left, y);
        for (ptrdiff_t x = 0; x < DN_DCT; x++)
            for (int c = 0; c < source->colours; c++)
                count += pixels[x * source->pixel_floats + c] <= 0;
    }
    return (float)count / (float)(DN_DCT_AREA * source->colours);
}

/* Notes what the exposure is chosen by. The root mean square, unlike the mean, is not 0 where there
 * is nothing but noise around black. */
static void note_light(Sampler *sampler, int left, int top, int at)
{
    const DnSource *const source = &sampler->source;
    float sums[DN_DCT] = {0}, squares[DN_DCT] = {0};
    for (int y = top; y < top + DN_DCT; y++) {
        const float *const row = dn_at(&source->planes[0], left, y);
        for (int x = 0; x < DN_DCT; x++) {
            sums[x] += row[x];
            squares[x] += row[x] * row[x];
        }
    }
    const float scale = dn_brightness_scale(source->colours);
    float mean = 0, square = 0;
    for (int x = 0; x < DN_DCT; x++) {
        mean += sums[x] * scale / DN_DCT_AREA;
        square += squares[x] * scale * scale / DN_DCT_AREA;
    }
    const float value = sqrtf(square), deviation = sqrtf(fmaxf(square - mean * mean, 0));
    const float spread =
        (dn_srgb_to_linear(mean + deviation) - dn_srgb_to_linear(mean - deviation)) / 2;
    sampler->lights[at] = dn_srgb_to_linear(value);
    sampler->floors[at] =
        value > 0 ? spread * deviation / value * fminf(10 * share_at_black(source, left, top), 1)
                  : 0;
}

static void note_detail(Sampler *sampler, int left, int top, bool follows)
{
    const DnSource *const source = &sampler->source;
    for (int c = 0; c < source->colours; c++) {
        float sum = 0;
        for (int y = top; y < top + DN_DCT; y++)
            for (ptrdiff_t x = 0; x < DN_DCT; x++)
                sum += dn_source_pixel(source, left, y)[x * source->pixel_floats + c];
        sampler->sampling->detail[c] += follows ? fabsf(sum - sampler->last_sums[c]) : 0;
        sampler->sampling->values[c] += fabsf(sum);
        sampler->last_sums[c] = sum;
    }
}

static int cell_along(const Axis *axis, int cells, int block)
{
    return (block + DN_DCT / 2 - axis->start) * cells / axis->length;
}

static void sample_square(Sampler *sampler, DnRect square, int index)
{
    DnSampling *const sampling = sampler->sampling;
    const DnSource *const source = &sampler->source;
    const DnRect read = source->holes.rect;
    const int first = sampling->count;
    DnBlock surrounds[4];
    for (int i = 0; i < 4; i++)
        dn_block_surround(&sampler->tables, source, read.x + i % 2 * (read.width - DN_SURROUND),
                          read.y + i / 2 * (read.height - DN_SURROUND), &surrounds[i]);
    for (int y = square.y + (square.height - DN_DCT) % STEP / 2; y + DN_DCT <= dn_bottom(square);
         y += STEP)
        for (int x = square.x + (square.width - DN_DCT) % STEP / 2; x + DN_DCT <= dn_right(square);
             x += STEP) {
            if (dn_source_has_hole(source, (DnRect){x, y, DN_DCT, DN_DCT}))
                continue;
            const int at = sampling->count++;
            const bool right = 2 * (x - square.x) + DN_DCT > square.width,
                       lower = 2 * (y - square.y) + DN_DCT > square.height;
            sampling->blocks[at] = surrounds[2 * lower + right];
            dn_block_describe(&sampler->tables, source, x, y, &sampling->blocks[at]);
            sampling->cells[at] =
                sampler->sampled ? index
                                 : cell_along(&sampler->y, sampling->rows, y) * sampling->columns +
                                       cell_along(&sampler->x, sampling->columns, x);
            note_light(sampler, x, y, at);
            note_detail(sampler, x, y, at > first);
        }
}

static DnStatus sample_squares(Sampler *sampler, const DnLayer *layer, DnMonitor monitor)
{
    const Axis *const x = &sampler->x, *const y = &sampler->y;
    const int squares = x->count * y->count;
    for (int i = 0; i < squares; i++) {
        const DnRect square = {square_start(x, sampler->sampled, i % x->count),
                               square_start(y, sampler->sampled, i / x->count), x->side, y->side};
        /* A small square is widened for its surroundings, to both sides so that it can be mirrored.
         */
        const int wider = (dn_max(DN_SURROUND - square.width, 0) + 1) / 2,
                  higher = (dn_max(DN_SURROUND - square.height, 0) + 1) / 2;
        const DnRect read = {square.x - wider, square.y - higher, square.width + 2 * wider,
                             square.height + 2 * higher};
        const DnStatus status =
            dn_source_read(&sampler->source, layer, read, sampler->sampling->encoding);
        if (status != DN_OK)
            return status;
        sample_square(sampler, square, i);
        if (monitor.report && !monitor.report(monitor.user, (i + 1.0) / squares))
            return DN_CANCELLED;
    }
    return DN_OK;
}

DnStatus dn_sampling(const DnLayer *layer, DnRect area, DnEncoding encoding, DnMonitor monitor,
                     DnSampling *sampling)
{
    *sampling = (DnSampling){.colours = layer->colours, .encoding = encoding};
    if (area.width < DN_DCT || area.height < DN_DCT)
        return DN_OK;
    Sampler sampler = {.sampling = sampling, .tables = dn_block_tables()};
    lay_out(&sampler, area);
    const size_t most = (size_t)sampler.x.count * sampler.y.count * ACROSS * ACROSS;
    sampling->blocks = malloc(most * sizeof *sampling->blocks);
    sampling->cells = malloc(most * sizeof *sampling->cells);
    sampler.lights = malloc(most * sizeof *sampler.lights);
    sampler.floors = malloc(most * sizeof *sampler.floors);
    const DnStatus status = sampling->blocks && sampling->cells && sampler.lights && sampler.floors
                                ? sample_squares(&sampler, layer, monitor)
                                : DN_ERROR_MEMORY;
    if (status == DN_OK && sampling->count > 0) {
        sampling->highlights = dn_quantile(sampler.lights, sampling->count, 0.9);
        sampling->floor = dn_quantile(sampler.floors, sampling->count, 0.5);
    }
    free(sampler.lights);
    free(sampler.floors);
    dn_source_release(&sampler.source);
    return status;
}

/* Brings the highlights to where they usually are. But noise that reaches down to black is not
 * pushed far up the curve, which would make it lopsided and harder to remove. A small correction is
 * left out, since it would cost time and change little. */
static float exposure_for(const DnSampling *sampling)
{
    const float usual_highlights = 0.4F, highest_floor = 0.004F;
    const float least_push = 3, least_pull = -1.75F;
    if (sampling->highlights <= 0)
        return 0;
    const float wanted = log2f(usual_highlights / sampling->highlights);
    const float allowed = fmaxf(log2f(highest_floor / (sampling->floor + 1e-20F)), 0);
    const float stops = roundf(4 * fminf(wanted, allowed)) / 4;
    return stops > least_pull && stops < least_push
               ? 0
               : dn_clamp(stops, -DN_EXPOSURE_MAX, DN_EXPOSURE_MAX);
}

static float share_of_greatest(const float values[DN_CHANNELS], int channel)
{
    const float most = fmaxf(fmaxf(values[0], values[1]), values[2]);
    return most > 0 ? values[channel] / most : 1;
}

/* Video luma, in which a channel counts for less if it has under half the value and half the detail
 * of the others. Under coloured light it so becomes the lit channel, without the others' noise. */
static void choose_tint(const DnSampling *sampling, float tint[2])
{
    float weights[DN_CHANNELS] = {0.299F, 0.587F, 0.114F}, opponent[DN_CHANNELS], least = 1;
    for (int c = 0; c < DN_CHANNELS; c++) {
        const float share =
            fmaxf(share_of_greatest(sampling->detail, c), share_of_greatest(sampling->values, c));
        weights[c] *= powf(fminf(2 * share, 1), 3);
        least = fminf(least, share);
    }
    if (sampling->colours == 1 || 2 * least >= 1)
        return;
    dn_rgb_to_opponent(weights[0], weights[1], weights[2], opponent);
    tint[0] = opponent[1] / opponent[0];
    tint[1] = opponent[2] / opponent[0];
}

/* For a second sampling, which must not turn the progress back. */
static bool report_done(void *user, double done)
{
    (void)done;
    const DnMonitor *const monitor = user;
    return !monitor->report || monitor->report(monitor->user, 1);
}

DnStatus dn_sampling_adapted(const DnLayer *layer, DnRect area, DnMonitor monitor,
                             DnSampling *sampling)
{
    DnEncoding encoding = {0, {DN_U_IN_VIDEO_LUMA, DN_V_IN_VIDEO_LUMA}};
    const DnStatus status = dn_sampling(layer, area, encoding, monitor, sampling);
    encoding.exposure = exposure_for(sampling);
    choose_tint(sampling, encoding.tint);
    const float change = dn_tint_from_video_luma(encoding);
    if (status != DN_OK || (encoding.exposure == 0 && change < least_tint_change))
        return status;
    dn_sampling_release(sampling);
    return dn_sampling(layer, area, encoding, (DnMonitor){report_done, &monitor}, sampling);
}

void dn_sampling_release(DnSampling *sampling)
{
    free(sampling->blocks);
    free(sampling->cells);
    *sampling = (DnSampling){0};
}
