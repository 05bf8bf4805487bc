#include "core/noise/stripes.h"

#include "core/base/source.h"

enum {
    SQUARE = 128,    /* Side of the squares that are read, and of GIMP's tiles. */
    MOST_STRIPS = 8, /* Each way. Their 1024 pixels leave 3 % of the noise in a line's mean. */
    SEGMENT = 16,
    SEGMENTS_IN_SQUARE = SQUARE / SEGMENT,
    LAG = 2, /* Pixels this far apart share little of their noise. */
};

/* One of the two directions. */
typedef struct {
    bool upright; /* Its lines are columns. */
    int squares;  /* Along a line. */
    int strips;
    DnSegments segments;
} Direction;

static bool open_direction(Direction *direction, const DnLayer *layer, bool upright)
{
    const int along = upright ? layer->height : layer->width;
    const int squares = (along - 1) / SQUARE + 1, strips = dn_min(squares, MOST_STRIPS);
    *direction = (Direction){upright, squares, strips, {0}};
    return dn_segments_init(&direction->segments, upright ? layer->width : layer->height,
                            strips * SEGMENTS_IN_SQUARE, layer->colours);
}

/* Which strip holds that square along a line; -1 if none does. */
static int strip_of(const Direction *direction, int square)
{
    for (int strip = 0; strip < direction->strips; strip++)
        if (direction->squares * (2 * strip + 1) / (2 * direction->strips) == square)
            return strip;
    return -1;
}

static void note_segment(const Direction *direction, const DnSource *source, int x, int y,
                         size_t at)
{
    if (dn_source_has_hole(source, direction->upright ? (DnRect){x, y, 1, SEGMENT}
                                                      : (DnRect){x, y, SEGMENT, 1}))
        return;
    float roughness = 0;
    for (int c = 0; c < source->colours; c++) {
        const float *const pixels = dn_at(&source->planes[c], x, y);
        const ptrdiff_t step = direction->upright ? source->planes[c].stride : 1;
        float sum = 0, squares = 0;
        for (ptrdiff_t i = 0; i < SEGMENT; i++)
            sum += pixels[i * step];
        for (ptrdiff_t i = 0; i + LAG < SEGMENT; i += 2) {
            const float change = pixels[(i + LAG) * step] - pixels[i * step];
            squares += change * change;
        }
        direction->segments.means[c][at] = sum / SEGMENT;
        roughness += squares / (SEGMENT - LAG);
    }
    direction->segments.roughness[at] = roughness;
}

static void note_square(const Direction *direction, const DnSource *source, int strip)
{
    const DnRect square = source->read;
    const bool upright = direction->upright;
    const int lines = upright ? square.width : square.height, first = upright ? square.x : square.y;
    const int count = (upright ? square.height : square.width) / SEGMENT;
    for (int line = 0; line < lines; line++)
        for (int i = 0; i < count; i++)
            note_segment(direction, source, square.x + (upright ? line : i * SEGMENT),
                         square.y + (upright ? i * SEGMENT : line),
                         (size_t)(first + line) * direction->segments.count +
                             (size_t)strip * SEGMENTS_IN_SQUARE + i);
}

static DnStatus read_strips(const DnLayer *layer, const Direction *rows, const Direction *columns,
                            DnMonitor monitor)
{
    const DnRect whole = {0, 0, layer->width, layer->height};
    DnSource source = {0};
    DnStatus status = DN_OK;
    for (int y = 0; status == DN_OK && y < columns->squares; y++) {
        const int level_strip = strip_of(columns, y);
        for (int x = 0; status == DN_OK && x < rows->squares; x++) {
            const int upright_strip = strip_of(rows, x);
            if (upright_strip < 0 && level_strip < 0)
                continue;
            const DnRect square = {x * SQUARE, y * SQUARE, SQUARE, SQUARE};
            status = dn_source_read(&source, layer, dn_intersect(square, whole), (DnEncoding){0});
            if (status == DN_OK && upright_strip >= 0)
                note_square(rows, &source, upright_strip);
            if (status == DN_OK && level_strip >= 0)
                note_square(columns, &source, level_strip);
        }
        if (status == DN_OK && monitor.report &&
            !monitor.report(monitor.user, (y + 1.0) / columns->squares))
            status = DN_CANCELLED;
    }
    dn_source_release(&source);
    return status;
}

DnStatus dn_stripes_measure(const DnLayer *layer, DnMonitor monitor, DnStripes *stripes)
{
    *stripes = (DnStripes){0};
    Direction rows = {0}, columns = {0};
    DnStatus status = open_direction(&rows, layer, false) && open_direction(&columns, layer, true)
                          ? read_strips(layer, &rows, &columns, monitor)
                          : DN_ERROR_MEMORY;
    if (status == DN_OK && !(dn_stripe_fit(&rows.segments, &stripes->rows) &&
                             dn_stripe_fit(&columns.segments, &stripes->columns)))
        status = DN_ERROR_MEMORY;
    dn_segments_release(&rows.segments);
    dn_segments_release(&columns.segments);
    return status;
}

void dn_stripes_release(DnStripes *stripes)
{
    free(stripes->rows.offsets);
    free(stripes->columns.offsets);
    *stripes = (DnStripes){0};
}
