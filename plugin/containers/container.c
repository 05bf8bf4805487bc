#include "plugin/files/container.h"

#include <string.h>

typedef struct {
    const uint8_t *bytes;
    size_t length;
    bool big_endian;
} File;

static bool holds(File file, uint64_t at, uint64_t size)
{
    return at <= file.length && size <= file.length - at;
}

static bool has_text(File file, uint64_t at, const char *text)
{
    return holds(file, at, strlen(text)) && memcmp(file.bytes + at, text, strlen(text)) == 0;
}

/* 0 beyond the end. */
static uint64_t number_at(File file, uint64_t at, int size)
{
    uint64_t value = 0;
    for (int i = 0; i < size && holds(file, at, size); i++)
        value = value << 8 | file.bytes[at + (file.big_endian ? i : size - 1 - i)];
    return value;
}

/* Within coded data, 0xFF is followed by 0 or by a restart marker. */
static size_t next_marker(const uint8_t *bytes, size_t length, size_t at)
{
    for (const uint8_t *found;
         at + 1 < length && (found = memchr(bytes + at, 0xFF, length - at - 1)); at++) {
        at = found - bytes;
        if (found[1] != 0 && found[1] != 0xFF && (found[1] & 0xF8) != 0xD0)
            return at;
    }
    return length;
}

bool dn_jpeg_next(const uint8_t *bytes, size_t length, DnJpegSegment *segment)
{
    const uint8_t scan = 0xDA;
    const size_t start = next_marker(bytes, length, segment->end);
    if (start == length)
        return false;
    *segment = (DnJpegSegment){bytes[start + 1], start, start + 2};
    if (segment->marker == DN_JPEG_START || segment->marker == DN_JPEG_END)
        return true;
    const size_t size = number_at((File){bytes, length, true}, start + 2, 2);
    if (size < 2 || size > length - segment->end)
        return false;
    segment->end += size;
    if (segment->marker == scan)
        segment->end = next_marker(bytes, length, segment->end);
    return true;
}

static DnContainer inspect_jpeg(File file)
{
    DnJpegSegment segment = {0};
    int starts = 0;
    /* A second start is another file, behind what is left of this one. */
    while (segment.marker != DN_JPEG_END && starts < 2 &&
           dn_jpeg_next(file.bytes, file.length, &segment))
        starts += segment.marker == DN_JPEG_START;
    return (DnContainer){.format = DN_FORMAT_JPEG, .whole = segment.marker == DN_JPEG_END};
}

static DnContainer inspect_png(File file)
{
    enum {
        SIGNATURE = 8,
        FRAME = 12, /* A chunk's length, name and checksum. */
    };
    DnContainer png = {.format = DN_FORMAT_PNG};
    file.big_endian = true;
    for (uint64_t at = SIGNATURE; !png.whole && holds(file, at, FRAME);
         at += FRAME + number_at(file, at, 4)) {
        png.whole = has_text(file, at + 4, "IEND");
        png.animated |= has_text(file, at + 4, "acTL");
    }
    return png;
}

static DnContainer inspect_webp(File file)
{
    enum {
        HEADING = 8,
        FIRST_CHUNK = 12,
    };
    DnContainer webp = {.format = DN_FORMAT_WEBP,
                        .whole = holds(file, HEADING, number_at(file, 4, 4))};
    for (uint64_t at = FIRST_CHUNK; holds(file, at, HEADING);
         at += HEADING + (number_at(file, at + 4, 4) + 1) / 2 * 2) {
        webp.lossless |= has_text(file, at, "VP8L");
        webp.animated |= has_text(file, at, "ANIM");
    }
    return webp;
}

/* The values of a TIFF tag. */
typedef struct {
    uint64_t at, count;
    int size;
} Values;

/* `word` is 4 bytes, or 8 in a BigTIFF. An entry is a tag, a type, a count, and the values or their
 * place. */
static Values values_of(File file, uint64_t entry, int word)
{
    enum {
        SHORT = 3,
        LONG = 4,
    };
    const uint64_t type = number_at(file, entry + 2, 2), count = number_at(file, entry + 4, word);
    const int size = type == SHORT ? 2 : type == LONG ? 4 : 8;
    const uint64_t field = entry + 4 + word;
    return (Values){count <= (uint64_t)(word / size) ? field : number_at(file, field, word), count,
                    size};
}

static uint64_t value_at(File file, Values values, uint64_t index)
{
    return number_at(file, values.at + index * values.size, values.size);
}

static bool has_values(File file, Values values)
{
    return values.count <= file.length && holds(file, values.at, values.count * values.size);
}

/* Returns where the next page is. Clears `whole` if this one's pixels go beyond the end. */
static uint64_t inspect_page(File file, uint64_t page, int word, DnContainer *tiff)
{
    enum {
        SUBFILE_TYPE = 254,
        STRIP_STARTS = 273,
        STRIP_SIZES = 279,
        TILE_STARTS = 324,
        TILE_SIZES = 325,
    };
    const int count_size = word == 4 ? 2 : 8;
    const uint64_t entry_size = 4 + 2 * (uint64_t)word, entries = number_at(file, page, count_size);
    const uint64_t first = page + count_size, end = first + entries * entry_size;
    tiff->whole = entries > 0 && entries <= G_MAXUINT16 && holds(file, first, end - first + word);
    Values starts = {0}, sizes = {0};
    for (uint64_t entry = first; tiff->whole && entry < end; entry += entry_size) {
        const uint64_t tag = number_at(file, entry, 2);
        const Values values = values_of(file, entry, word);
        if (tag == SUBFILE_TYPE && tiff->pages < 64)
            tiff->thumbnails |= (value_at(file, values, 0) & 1) << tiff->pages;
        starts = tag == STRIP_STARTS || tag == TILE_STARTS ? values : starts;
        sizes = tag == STRIP_SIZES || tag == TILE_SIZES ? values : sizes;
    }
    tiff->whole = tiff->whole && has_values(file, starts) && has_values(file, sizes);
    for (uint64_t i = 0; tiff->whole && i < MIN(starts.count, sizes.count); i++)
        tiff->whole = holds(file, value_at(file, starts, i), value_at(file, sizes, i));
    tiff->pages++;
    return number_at(file, end, word);
}

static DnContainer inspect_tiff(File file, int word)
{
    /* Pages that point at each other must not hold this up for ever. */
    const int most_pages = 4096;
    DnContainer tiff = {.format = DN_FORMAT_TIFF};
    uint64_t page = number_at(file, word, word);
    do
        page = inspect_page(file, page, word, &tiff);
    while (tiff.whole && page != 0 && tiff.pages < most_pages);
    return tiff;
}

DnContainer dn_container_inspect(const uint8_t *bytes, size_t length)
{
    enum {
        CLASSIC_TIFF = 42,
        BIG_TIFF = 43,
    };
    File file = {bytes, length, false};
    if (has_text(file, 0, "\xFF\xD8\xFF"))
        return inspect_jpeg(file);
    if (has_text(file, 0, "\x89PNG"))
        return inspect_png(file);
    if (has_text(file, 0, "RIFF") && has_text(file, 8, "WEBP"))
        return inspect_webp(file);
    file.big_endian = has_text(file, 0, "MM");
    const uint64_t version = file.big_endian || has_text(file, 0, "II") ? number_at(file, 2, 2) : 0;
    if (version == CLASSIC_TIFF || version == BIG_TIFF)
        return inspect_tiff(file, version == BIG_TIFF ? 8 : 4);
    return (DnContainer){.format = DN_FORMAT_UNLISTED, .whole = true};
}
