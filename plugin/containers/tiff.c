/* A TIFF's pages, and whether their strips or tiles can be decoded. */
#include "plugin/containers/tiff.h"

#include "plugin/containers/jpeg-scans.h"
#include "plugin/containers/readers.h"

enum {
    LARGEST_THUMBNAIL = 1024,
};

static uint64_t number_of(const DnDirectory *page, DnTag tag, uint64_t absent)
{
    return dn_directory_number(page, tag, 0, absent);
}

static bool is_tiled(const DnDirectory *page)
{
    return dn_directory_find(page, DN_TAG_TILE_STARTS) != NULL;
}

static uint64_t count_strips(const DnDirectory *page)
{
    return dn_directory_count(page, is_tiled(page) ? DN_TAG_TILE_STARTS : DN_TAG_STRIP_STARTS);
}

/* A strip or a tile. Its data is NULL if it goes beyond the file. */
static DnBytes strip_of(DnBytes file, const DnDirectory *page, uint64_t index)
{
    const bool tiled = is_tiled(page);
    const uint64_t start =
        dn_directory_number(page, tiled ? DN_TAG_TILE_STARTS : DN_TAG_STRIP_STARTS, index, 0);
    const uint64_t length =
        dn_directory_number(page, tiled ? DN_TAG_TILE_SIZES : DN_TAG_STRIP_SIZES, index,
                            file.length - MIN(start, file.length));
    return dn_slice(file, start, length);
}

/* Only one that says so, or that is a JPEG as Exif keeps them. A page's size tells nothing. */
static bool is_reduced(const DnDirectory *page)
{
    return number_of(page, DN_TAG_SUBFILE_TYPE, 0) % 2 == 1 || count_strips(page) == 0;
}

static bool is_raw(const DnDirectory *page)
{
    const uint64_t photometric = number_of(page, DN_TAG_PHOTOMETRIC, 0);
    return dn_directory_find(page, DN_TAG_DNG_VERSION) || photometric == DN_PHOTOMETRIC_MOSAIC ||
           photometric == DN_PHOTOMETRIC_LINEAR_RAW ||
           (is_reduced(page) && dn_directory_find(page, DN_TAG_SUB_PICTURES));
}

static DnParts extras_of(const DnDirectory *page)
{
    const uint64_t photometric = number_of(page, DN_TAG_PHOTOMETRIC, 0);
    const bool layers = dn_directory_find(page, DN_TAG_PHOTOSHOP_LAYERS) ||
                        dn_directory_find(page, DN_TAG_SKETCHBOOK_LAYERS);
    return (layers ? DN_PART_LAYERS : 0) |
           (!layers && dn_directory_find(page, DN_TAG_SUB_PICTURES) ? DN_PART_PICTURES : 0) |
           (dn_directory_find(page, DN_TAG_CREDENTIALS) ? DN_PART_CREDENTIALS : 0) |
           (photometric > DN_PHOTOMETRIC_PALETTE && photometric != DN_PHOTOMETRIC_YCBCR
                ? DN_PART_COLOUR_MODEL
                : 0);
}

static void read_pages(DnContainer *tiff)
{
    const DnBytes file = dn_bytes_of(tiff->file);
    bool all_tags = true;
    uint64_t place = dn_tiff_header(file).first, entries = 0;
    do {
        DnDirectory *const page = dn_directory_read(tiff->file, &place, &all_tags);
        if (page)
            g_ptr_array_add(tiff->pages, page);
        /* No sound file has more of these than bytes. */
        entries += page ? page->entries->len + count_strips(page) : 0;
        tiff->too_many_pages = tiff->pages->len > DN_MOST_PAGES;
        tiff->whole = page && !tiff->too_many_pages && entries <= file.length;
        for (uint64_t i = 0; tiff->whole && i < count_strips(page); i++)
            tiff->whole = strip_of(file, page, i).data != NULL;
        /* A value that is cut off may be the list of the strips. */
        tiff->whole = tiff->whole && (all_tags || count_strips(page) > 0);
    } while (tiff->whole && place != 0);
    tiff->extras |= all_tags ? 0 : DN_PART_EXIF;
}

/* What follows the last byte that any page refers to. */
static DnBytes trailer_of(DnBytes file, const GPtrArray *pages)
{
    uint64_t end = 0;
    for (guint i = 0; i < pages->len; i++) {
        const DnDirectory *const page = pages->pdata[i];
        end = MAX(end, page->end);
        end =
            MAX(end, number_of(page, DN_TAG_JPEG_START, 0) + number_of(page, DN_TAG_JPEG_SIZE, 0));
        for (uint64_t k = 0; k < count_strips(page); k++) {
            const DnBytes strip = strip_of(file, page, k);
            end = MAX(end, (uint64_t)(strip.data - file.data) + strip.length);
        }
    }
    return dn_rest(file, end);
}

void dn_tiff_inspect(DnContainer *container)
{
    const DnBytes file = dn_bytes_of(container->file);
    GPtrArray *const pages = g_ptr_array_new_with_free_func((GDestroyNotify)dn_directory_free);
    container->pages = pages;
    container->lossless = true;
    read_pages(container);
    container->raw = dn_has_text(file, 8, "CR\x02") || (pages->len > 0 && is_raw(pages->pdata[0]));
    if (container->whole && !dn_is_padding(trailer_of(file, pages)))
        container->extras |= DN_PART_PRIVATE;
    for (guint i = pages->len; i-- > 0;) {
        const DnDirectory *const page = pages->pdata[i];
        if (!is_reduced(page) || (pages->len == 1 && count_strips(page) > 0))
            continue;
        if (MAX(number_of(page, DN_TAG_WIDTH, 0), number_of(page, DN_TAG_HEIGHT, 0)) >
            LARGEST_THUMBNAIL)
            container->extras |= DN_PART_PICTURES;
        g_ptr_array_remove_index(pages, i);
    }
    container->whole = container->whole && pages->len > 0;
    if (!container->whole)
        return;
    container->extras |= dn_tags_read_page(&container->tags, pages->pdata[0]);
    for (guint i = 0; i < pages->len; i++) {
        container->extras |= extras_of(pages->pdata[i]);
        dn_container_add_size(container, number_of(pages->pdata[i], DN_TAG_WIDTH, 0),
                              number_of(pages->pdata[i], DN_TAG_HEIGHT, 0));
        for (uint64_t k = 0; k < count_strips(pages->pdata[i]); k++) {
            const DnBytes strip = strip_of(file, pages->pdata[i], k);
            g_array_append_val(container->coded, strip);
        }
    }
}

/* How many bytes the codes stand for; -1 if one of them is not yet defined. */
static int64_t lzw_length(DnBytes packed)
{
    enum {
        CLEAR = 256,
        END = 257,
        FIRST_FREE = 258,
        CODES = 4096,
    };
    uint16_t lengths[CODES];
    int64_t total = 0;
    uint32_t held = 0;
    int bits = 0, next = FIRST_FREE, previous = 0; /* The length of the last code's string. */
    for (size_t at = 0; at < packed.length; at++) {
        held = held << 8 | packed.data[at];
        const int width = next < 511 ? 9 : next < 1023 ? 10 : next < 2047 ? 11 : 12;
        bits += 8;
        if (bits < width)
            continue;
        bits -= width;
        const int code = (int)(held >> bits) & ((1 << width) - 1);
        if (code == END)
            break;
        if (previous > 0 && next < CODES)
            lengths[next++] = (uint16_t)(previous + 1);
        if (code >= next)
            return -1;
        previous = code < CLEAR ? 1 : code == CLEAR ? 0 : lengths[code];
        next = code == CLEAR ? FIRST_FREE : next;
        total += previous;
    }
    return total;
}

static int64_t packbits_length(DnBytes packed)
{
    int64_t total = 0;
    for (size_t at = 0; at + 1 < packed.length;) {
        const int count = packed.data[at];
        total += count < 128 ? count + 1 : count > 128 ? 257 - count : 0;
        at += count < 128 ? count + 2 : count > 128 ? 2 : 1;
    }
    return total;
}

/* The bytes that a strip or tile has to hold, and the most that it may. */
static void expected_lengths(const DnDirectory *page, uint64_t index, double *least, double *most)
{
    const uint64_t height = number_of(page, DN_TAG_HEIGHT, 0);
    const uint64_t rows = is_tiled(page) ? number_of(page, DN_TAG_TILE_HEIGHT, 0)
                                         : MIN(number_of(page, DN_TAG_STRIP_ROWS, height), height);
    const uint64_t samples = number_of(page, DN_TAG_PLANAR, 1) == DN_PLANES_APART
                                 ? 1
                                 : number_of(page, DN_TAG_SAMPLES, 1);
    const uint64_t row = (number_of(page, is_tiled(page) ? DN_TAG_TILE_WIDTH : DN_TAG_WIDTH, 0) *
                              samples * number_of(page, DN_TAG_BITS, 1) +
                          7) /
                         8;
    const uint64_t top = rows > 0 && !is_tiled(page) ? index % ((height - 1) / rows + 1) * rows : 0;
    const uint64_t own = is_tiled(page) ? rows : MIN(rows, height - top);
    /* Chroma may be subsampled. A writer may fill the last strip up. */
    *least = number_of(page, DN_TAG_PHOTOMETRIC, 0) == DN_PHOTOMETRIC_YCBCR
                 ? 0
                 : (double)row * (double)own;
    *most =
        (double)row * (double)MAX(rows, MIN(number_of(page, DN_TAG_STRIP_ROWS, 0), 2 * rows + 64));
}

static DnPixelsState check_strip(const DnDirectory *page, uint64_t index, DnBytes strip)
{
    double least, most;
    expected_lengths(page, index, &least, &most);
    const uint64_t compression = number_of(page, DN_TAG_COMPRESSION, DN_COMPRESSION_NONE);
    int64_t length;
    if (number_of(page, DN_TAG_FILL_ORDER, 1) != 1 || strip.length == 0)
        return DN_PIXELS_UNCHECKED;
    if (compression == DN_COMPRESSION_JPEG)
        return dn_jpeg_check_scans(dn_directory_bytes(page, DN_TAG_JPEG_TABLES), strip);
    if (compression == DN_COMPRESSION_NONE)
        length = (int64_t)MIN((double)strip.length, most);
    else if (compression == DN_COMPRESSION_DEFLATE || compression == DN_COMPRESSION_OLD_DEFLATE)
        length = dn_inflate(strip, (int64_t)MIN(most, 0x1p60), NULL);
    else if (compression == DN_COMPRESSION_PACKBITS)
        length = packbits_length(strip);
    else if (compression == DN_COMPRESSION_LZW && strip.data[0] != 0) /* Not the old style. */
        length = lzw_length(strip);
    else
        return DN_PIXELS_UNCHECKED;
    return (double)length >= least && (double)length <= most ? DN_PIXELS_SOUND : DN_PIXELS_DAMAGED;
}

DnPixelsState dn_tiff_check(const DnContainer *container)
{
    int state = DN_PIXELS_SOUND;
    for (guint i = 0; i < container->pages->len; i++) {
        const DnDirectory *const page = container->pages->pdata[i];
        const int64_t strips = (int64_t)count_strips(page);
#pragma omp parallel for schedule(dynamic) reduction(min : state)
        for (int64_t k = 0; k < strips; k++) {
            const int own = check_strip(page, k, strip_of(dn_bytes_of(container->file), page, k));
            state = MIN(state, own);
        }
    }
    return (DnPixelsState)state;
}
