/* A TIFF's pages, and where their strips or tiles are. */
#include "plugin/containers/readers.h"

enum {
    LARGEST_THUMBNAIL = 1024,
    /* Values of PhotometricInterpretation. */
    SEPARATED = 5,
    CFA = 32803,
    LINEAR_RAW = 34892,
};

static uint64_t number_of(const DnIfd *page, DnTag tag, uint64_t absent)
{
    return dn_ifd_number(page, tag, 0, absent);
}

static bool is_tiled(const DnIfd *page)
{
    return dn_ifd_find(page, DN_TAG_TILE_OFFSETS) != NULL;
}

static uint64_t count_strips(const DnIfd *page)
{
    return dn_ifd_count(page, is_tiled(page) ? DN_TAG_TILE_OFFSETS : DN_TAG_STRIP_OFFSETS);
}

/* A strip or a tile. Its data is NULL if it goes beyond the file. */
static DnBytes strip_of(DnBytes file, const DnIfd *page, uint64_t index)
{
    const bool tiled = is_tiled(page);
    const uint64_t start =
        dn_ifd_number(page, tiled ? DN_TAG_TILE_OFFSETS : DN_TAG_STRIP_OFFSETS, index, 0);
    const uint64_t length =
        dn_ifd_number(page, tiled ? DN_TAG_TILE_BYTE_COUNTS : DN_TAG_STRIP_BYTE_COUNTS, index,
                      file.length - MIN(start, file.length));
    return dn_slice(file, start, length);
}

/* Only one that says so, or that is a JPEG as Exif keeps them. A page's size tells nothing. */
static bool is_reduced(const DnIfd *page)
{
    return number_of(page, DN_TAG_NEW_SUBFILE_TYPE, 0) % 2 == 1 || count_strips(page) == 0;
}

static bool is_raw(const DnIfd *page)
{
    const uint64_t photometric = number_of(page, DN_TAG_PHOTOMETRIC, 0);
    return dn_ifd_find(page, DN_TAG_DNG_VERSION) || photometric == CFA ||
           photometric == LINEAR_RAW || (is_reduced(page) && dn_ifd_find(page, DN_TAG_SUB_IFDS));
}

static DnParts extras_of(const DnIfd *page)
{
    const uint64_t photometric = number_of(page, DN_TAG_PHOTOMETRIC, 0);
    const bool layers =
        dn_ifd_find(page, DN_TAG_PHOTOSHOP_LAYERS) || dn_ifd_find(page, DN_TAG_SKETCHBOOK_LAYERS);
    return (layers ? DN_PART_LAYERS : 0) |
           (!layers && dn_ifd_find(page, DN_TAG_SUB_IFDS) ? DN_PART_PICTURES : 0) |
           (dn_ifd_find(page, DN_TAG_CREDENTIALS) ? DN_PART_CREDENTIALS : 0) |
           (photometric == SEPARATED ? DN_PART_COLOUR_MODEL : 0);
}

static void read_pages(DnContainer *tiff)
{
    const DnBytes file = dn_bytes_of(tiff->file);
    bool all_tags = true;
    uint64_t place = dn_tiff_header(file).first, entries = 0;
    do {
        DnIfd *const page = dn_ifd_read(tiff->file, &place, &all_tags);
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
        const DnIfd *const page = pages->pdata[i];
        end = MAX(end, page->end);
        end = MAX(end, number_of(page, DN_TAG_JPEG_INTERCHANGE_FORMAT, 0) +
                           number_of(page, DN_TAG_JPEG_INTERCHANGE_FORMAT_LENGTH, 0));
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
    GPtrArray *const pages = g_ptr_array_new_with_free_func((GDestroyNotify)dn_ifd_free);
    container->pages = pages;
    container->lossless = true;
    read_pages(container);
    container->raw = dn_has_text(file, 8, "CR\x02") || (pages->len > 0 && is_raw(pages->pdata[0]));
    if (container->whole && !dn_is_padding(trailer_of(file, pages)))
        container->extras |= DN_PART_PRIVATE;
    for (guint i = pages->len; i-- > 0;) {
        const DnIfd *const page = pages->pdata[i];
        if (!is_reduced(page) || (pages->len == 1 && count_strips(page) > 0))
            continue;
        if (MAX(number_of(page, DN_TAG_IMAGE_WIDTH, 0), number_of(page, DN_TAG_IMAGE_LENGTH, 0)) >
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
        dn_container_add_size(container, number_of(pages->pdata[i], DN_TAG_IMAGE_WIDTH, 0),
                              number_of(pages->pdata[i], DN_TAG_IMAGE_LENGTH, 0));
        for (uint64_t k = 0; k < count_strips(pages->pdata[i]); k++) {
            const DnBytes strip = strip_of(file, pages->pdata[i], k);
            g_array_append_val(container->coded, strip);
        }
    }
}
