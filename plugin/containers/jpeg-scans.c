#include "plugin/containers/jpeg-scans.h"

#include "plugin/containers/jpeg-segments.h"

enum {
    MOST_COMPONENTS = 4,
    TABLES = 4, /* Of each class. */
    LONGEST_CODE = 16,
    QUICK_BITS = 9,
    LAST = 63, /* Of a block's coefficients. */
    ZERO_RUN = 15,
    /* Some cameras leave a few bytes behind a scan. Damage leaves whole MCUs, which are longer. */
    MOST_LEFT_OVER = 16,
};

typedef struct {
    bool defined;
    uint16_t
        quick[1 << QUICK_BITS];    /* By the next bits: a code's length times 256, and its value. */
    int ends[LONGEST_CODE + 1];    /* The codes of each length are below this... */
    int offsets[LONGEST_CODE + 1]; /* ...and this leads from them to their values. */
    uint8_t values[256];
} Table;

typedef struct {
    int id, across, down; /* Its blocks in a unit of the frame. */
    int columns, rows;    /* Its blocks in the picture. */
    uint64_t *known;      /* For each of those, a bit for each coefficient that is not 0 so far. */
} Component;

typedef struct {
    Table tables[2][TABLES]; /* For the means, and for the other coefficients. */
    Component components[MOST_COMPONENTS];
    int count, columns, rows; /* Of components, and of units. */
    bool progressive;
    int interval; /* Units between restarts; 0 for none. */
} Frame;

/* The bits of one interval. Beyond its end they are zeros, and `count` goes below 0. */
typedef struct {
    DnBytes bytes;
    size_t at;
    uint64_t held; /* From the top bit down. */
    int count;
} Bits;

typedef struct {
    Bits bits;
    Component *components[MOST_COMPONENTS];
    const Table *tables[MOST_COMPONENTS][2];
    int count, first, last; /* Of components, and the coefficients that it has. */
    bool refines;
    int empty_blocks; /* That are still to come. */
} Scan;

static void fill(Bits *bits)
{
    const uint8_t *const data = bits->bytes.data;
    while (bits->count <= 56 && bits->count >= 0 && bits->at < bits->bytes.length) {
        const uint8_t byte = data[bits->at];
        if (byte == 0xFF && (bits->at + 1 == bits->bytes.length || data[bits->at + 1] != 0))
            break;
        bits->held |= (uint64_t)byte << (56 - bits->count);
        bits->count += 8;
        bits->at += 1 + (byte == 0xFF);
    }
}

/* At most 16. */
static int take(Bits *bits, int count)
{
    if (bits->count < count)
        fill(bits);
    const int value = count ? (int)(bits->held >> (64 - count)) : 0;
    bits->held <<= count;
    bits->count -= count;
    return value;
}

/* -1 for bits that are no code. */
static int take_code(Bits *bits, const Table *table)
{
    if (bits->count < LONGEST_CODE)
        fill(bits);
    const int quick = table->quick[bits->held >> (64 - QUICK_BITS)];
    if (quick) {
        take(bits, quick >> 8);
        return quick & 0xFF;
    }
    for (int length = QUICK_BITS + 1; length <= LONGEST_CODE; length++)
        if ((int)(bits->held >> (64 - length)) < table->ends[length])
            return table->values[(take(bits, length) + table->offsets[length]) & 0xFF];
    return -1;
}

static bool read_tables(Frame *frame, DnBytes rest)
{
    while (rest.length > 0) {
        const int name = rest.data[0];
        Table *const table = &frame->tables[name >> 4 & 1][name % TABLES];
        *table = (Table){.defined = true};
        int code = 0, count = 0;
        for (int length = 1; length <= LONGEST_CODE; length++, code *= 2) {
            table->offsets[length] = count - code;
            for (uint64_t i = dn_number_at(rest, length, 1); i > 0; i--, code++, count++) {
                if (code >> length || count > 0xFF || !dn_holds(rest, 1 + LONGEST_CODE + count, 1))
                    return false;
                table->values[count] = rest.data[1 + LONGEST_CODE + count];
                for (int k = 0; length <= QUICK_BITS && k < 1 << (QUICK_BITS - length); k++)
                    table->quick[(code << (QUICK_BITS - length)) + k] =
                        (uint16_t)(length << 8 | table->values[count]);
            }
            table->ends[length] = code;
        }
        rest = dn_rest(rest, 1 + LONGEST_CODE + count);
    }
    return true;
}

static int divided_up(int64_t length, int64_t by)
{
    return (int)((length + by - 1) / by);
}

static bool read_frame(Frame *frame, DnBytes header, size_t file_length)
{
    const int64_t height = (int)dn_number_at(header, 1, 2), width = (int)dn_number_at(header, 3, 2);
    const int count = (int)dn_number_at(header, 5, 1);
    if (frame->count > 0 || count < 1 || count > MOST_COMPONENTS)
        return false;
    frame->count = count;
    int64_t across = 1, down = 1;
    for (int c = 0; c < count; c++) {
        const int sampling = (int)dn_number_at(header, 7 + 3 * c, 1);
        frame->components[c] = (Component){.id = (int)dn_number_at(header, 6 + 3 * c, 1),
                                           .across = sampling >> 4,
                                           .down = sampling & 15};
        across = MAX(across, sampling >> 4);
        down = MAX(down, sampling & 15);
    }
    frame->columns = divided_up(width, 8 * across);
    frame->rows = divided_up(height, 8 * down);
    for (Component *own = frame->components; own < frame->components + count; own++) {
        own->columns = divided_up(width * own->across, 8 * across);
        own->rows = divided_up(height * own->down, 8 * down);
        /* A block takes a bit at least. */
        const size_t blocks = (size_t)own->columns * own->rows;
        if (blocks == 0 || blocks / 8 > file_length)
            return false;
        own->known = frame->progressive ? g_new0(uint64_t, blocks) : NULL;
    }
    return true;
}

static bool skip_mean(Scan *scan, const Table *table)
{
    const int size = scan->refines ? 1 : take_code(&scan->bits, table);
    take(&scan->bits, size & 15);
    return size >= 0 && size <= 15;
}

/* `known` is NULL in a sequential scan. */
static bool skip_coefficients(Scan *scan, const Table *table, uint64_t *known)
{
    if (scan->empty_blocks > 0) {
        scan->empty_blocks--;
        return true;
    }
    for (int k = MAX(scan->first, 1); k <= scan->last; k++) {
        const int code = take_code(&scan->bits, table), run = code >> 4 & 15, size = code & 15;
        if (size == 0 && run != ZERO_RUN) {
            scan->empty_blocks = known ? (1 << run) + take(&scan->bits, run) - 1 : 0;
            break;
        }
        k += run;
        if (code < 0 || (size > 0 && k > scan->last))
            return false;
        take(&scan->bits, size);
        if (known && size > 0)
            *known |= (uint64_t)1 << k;
    }
    return true;
}

/* Goes past so many coefficients that are still 0. Each of the others has one more bit. */
static int skip_zeros(Scan *scan, uint64_t known, int k, int zeros)
{
    for (; k <= scan->last; k++) {
        if (known >> k & 1)
            take(&scan->bits, 1);
        else if (zeros-- == 0)
            break;
    }
    return k;
}

static bool skip_refinement(Scan *scan, const Table *table, uint64_t *known)
{
    int k = scan->first;
    for (; scan->empty_blocks == 0 && k <= scan->last; k++) {
        const int code = take_code(&scan->bits, table), run = code >> 4 & 15, size = code & 15;
        if (code < 0 || size > 1)
            return false;
        if (size == 0 && run != ZERO_RUN) {
            scan->empty_blocks = (1 << run) + take(&scan->bits, run);
            break;
        }
        take(&scan->bits, size);
        k = skip_zeros(scan, *known, k, run);
        if (size > 0 && k > scan->last)
            return false;
        *known |= size > 0 ? (uint64_t)1 << k : 0;
    }
    if (scan->empty_blocks > 0) {
        skip_zeros(scan, *known, k, LAST + 1);
        scan->empty_blocks--;
    }
    return true;
}

static bool skip_unit(Scan *scan, int64_t unit)
{
    bool sound = true;
    for (int c = 0; c < scan->count; c++) {
        const Component *const own = scan->components[c];
        uint64_t *const known = scan->first > 0 ? own->known + unit : NULL;
        for (int i = scan->count > 1 ? own->across * own->down : 1; sound && i > 0; i--)
            sound = (known || skip_mean(scan, scan->tables[c][0])) &&
                    (known && scan->refines ? skip_refinement
                                            : skip_coefficients)(scan, scan->tables[c][1], known);
    }
    return sound && scan->bits.count >= 0;
}

/* Moves on to the marker that ends the interval. False if data is left over. */
static bool end_interval(Bits *bits)
{
    int left_over = 0;
    do {
        take(bits, bits->count % 8);
        while (bits->count > 0)
            left_over += take(bits, 8) != 0;
        fill(bits);
    } while (bits->count > 0);
    while (dn_has_text(bits->bytes, bits->at, "\xFF\xFF"))
        bits->at++;
    return left_over <= MOST_LEFT_OVER;
}

static DnPixelsState read_scan(Frame *frame, DnBytes header, Scan *scan)
{
    scan->count = (int)dn_number_at(header, 0, 1);
    const uint64_t range = 1 + 2 * (uint64_t)scan->count;
    scan->first = frame->progressive ? (int)dn_number_at(header, range, 1) : 0;
    scan->last = frame->progressive ? (int)dn_number_at(header, range + 1, 1) : LAST;
    scan->refines = frame->progressive && dn_number_at(header, range + 2, 1) >> 4;
    if (scan->count < 1 || scan->count > frame->count || scan->first > scan->last ||
        scan->last > LAST || (scan->first > 0 && scan->count > 1))
        return DN_PIXELS_DAMAGED;
    for (int c = 0; c < scan->count; c++) {
        const int id = (int)dn_number_at(header, 1 + 2 * c, 1);
        const int names = (int)dn_number_at(header, 2 + 2 * c, 1);
        /* Some writers give all components one id. */
        int own = c;
        while (own < frame->count && frame->components[own].id != id)
            own++;
        if (own == frame->count)
            return DN_PIXELS_UNCHECKED;
        scan->components[c] = &frame->components[own];
        scan->tables[c][0] = &frame->tables[0][(names >> 4) % TABLES];
        scan->tables[c][1] = &frame->tables[1][names % TABLES];
        /* A video's frames rely on the standard's tables. */
        if (!scan->tables[c][scan->last > 0]->defined && !(scan->refines && scan->last == 0))
            return DN_PIXELS_UNCHECKED;
    }
    return DN_PIXELS_SOUND;
}

static DnPixelsState check_scan(Frame *frame, DnBytes header, DnBytes coded)
{
    Scan scan = {.bits.bytes = coded};
    const DnPixelsState state = read_scan(frame, header, &scan);
    if (state != DN_PIXELS_SOUND)
        return state;
    const int64_t units = scan.count > 1
                              ? (int64_t)frame->columns * frame->rows
                              : (int64_t)scan.components[0]->columns * scan.components[0]->rows;
    for (int64_t unit = 0; unit < units; unit++) {
        if (frame->interval && unit && unit % frame->interval == 0) {
            const uint64_t restart = 0xFF00 + DN_JPEG_RESTART + (unit / frame->interval - 1) % 8;
            if (!end_interval(&scan.bits) || dn_number_at(coded, scan.bits.at, 2) != restart)
                return DN_PIXELS_DAMAGED;
            scan.bits.at += 2;
            scan.empty_blocks = 0;
        }
        if (!skip_unit(&scan, unit))
            return DN_PIXELS_DAMAGED;
    }
    return end_interval(&scan.bits) ? DN_PIXELS_SOUND : DN_PIXELS_DAMAGED;
}

static DnPixelsState check_segment(Frame *frame, DnBytes file, const DnJpegSegment *segment)
{
    if (segment->marker == DN_JPEG_SCAN) {
        const size_t start = segment->start + 4 + segment->content.length;
        return check_scan(frame, segment->content, dn_slice(file, start, segment->end - start));
    }
    bool sound = true;
    if (segment->marker == DN_JPEG_HUFFMAN) {
        sound = read_tables(frame, segment->content);
    } else if (segment->marker == DN_JPEG_INTERVAL) {
        frame->interval = (int)dn_number_at(segment->content, 0, 2);
    } else if (dn_jpeg_is_frame(segment->marker)) {
        /* The other kinds are lossless, or coded arithmetically. */
        if (segment->marker > DN_JPEG_PROGRESSIVE)
            return DN_PIXELS_UNCHECKED;
        frame->progressive = segment->marker == DN_JPEG_PROGRESSIVE;
        sound = read_frame(frame, segment->content, file.length);
    }
    return sound ? DN_PIXELS_SOUND : DN_PIXELS_DAMAGED;
}

DnPixelsState dn_jpeg_check_scans(DnBytes tables, DnBytes file)
{
    Frame *const frame = g_new0(Frame, 1);
    DnPixelsState state = DN_PIXELS_SOUND;
    DnJpegSegment segment = {0};
    file.big_endian = true;
    while (state == DN_PIXELS_SOUND && dn_jpeg_next(tables, &segment))
        state = segment.marker == DN_JPEG_HUFFMAN ? check_segment(frame, tables, &segment) : state;
    int scans = 0;
    for (segment = (DnJpegSegment){0}; state == DN_PIXELS_SOUND && dn_jpeg_next(file, &segment);) {
        state = check_segment(frame, file, &segment);
        scans += segment.marker == DN_JPEG_SCAN;
    }
    for (int c = 0; c < frame->count; c++)
        g_free(frame->components[c].known);
    g_free(frame);
    return state == DN_PIXELS_SOUND && scans == 0 ? DN_PIXELS_DAMAGED : state;
}
