/* The items of a HEIC or an AVIF: its pictures, their tiles, and its tags. */
#include <string.h>

#include "plugin/containers/boxes.h"
#include "plugin/containers/readers.h"

enum {
    VERSIONED = 4, /* Many boxes begin with a version and flags. */
    MOST_ITEMS = 4096,
};

typedef struct {
    uint64_t id;
    char type[5];
    bool hidden, is_xmp;
    bool serves; /* It is another item's tile, thumbnail or companion. */
    uint64_t describes;
    /* Its first extent, and the fields that say where that is. */
    DnBytes data, place_field, length_field;
    uint64_t base, extents;
    bool in_file; /* And not within the box `meta`. */
} Item;

typedef struct {
    DnBytes file, meta;
    GArray *items;
    bool whole;
} Index;

/* Reads numbers one after the other. */
static uint64_t take(DnBytes *rest, int size)
{
    const uint64_t value = dn_number_at(*rest, 0, size);
    *rest = dn_rest(*rest, size);
    return value;
}

static Item *find_item(const Index *index, uint64_t id)
{
    for (guint i = 0; i < index->items->len; i++)
        if (g_array_index(index->items, Item, i).id == id)
            return &g_array_index(index->items, Item, i);
    return NULL;
}

static void read_kinds(Index *index)
{
    DnBytes list = dn_box_find(index->meta, "iinf");
    take(&list, take(&list, VERSIONED) >> 24 ? 4 : 2);
    for (DnBox box = {0}; index->items->len < MOST_ITEMS && dn_box_next(list, &box);) {
        const uint64_t version = take(&box.content, VERSIONED);
        Item item = {.id = take(&box.content, version >> 24 > 2 ? 4 : 2), .hidden = version & 1};
        if (!dn_holds(box.content, 2, 4))
            continue;
        memcpy(item.type, box.content.data + 2, 4);
        item.is_xmp =
            g_str_equal(item.type, "mime") && dn_contains(box.content, "application/rdf+xml");
        g_array_append_val(index->items, item);
    }
}

static void read_places(Index *index)
{
    DnBytes rest = dn_box_find(index->meta, "iloc");
    const uint64_t version = take(&rest, VERSIONED) >> 24, sizes = take(&rest, 2);
    const int place_size = (int)(sizes >> 12), length_size = (int)(sizes >> 8 & 15);
    const int id_size = version < 2 ? 2 : 4;
    for (uint64_t left = take(&rest, id_size); left > 0 && rest.length > 0; left--) {
        Item unlisted, *const found = find_item(index, take(&rest, id_size));
        Item *const item = found ? found : &unlisted;
        item->in_file = take(&rest, version > 0 ? 2 : 0) % 16 == 0;
        take(&rest, 2);
        item->base = take(&rest, (int)(sizes >> 4 & 15));
        item->extents = take(&rest, 2);
        const DnBytes source = item->in_file ? index->file : dn_box_find(index->meta, "idat");
        for (uint64_t i = 0; i < item->extents && (i == 0 || length_size > 0) && rest.length > 0;
             i++) {
            take(&rest, version > 0 ? (int)(sizes & 15) : 0);
            const DnBytes fields = rest;
            const uint64_t place = item->base + take(&rest, place_size);
            const DnBytes data = dn_slice(source, place, take(&rest, length_size));
            index->whole = index->whole && data.data;
            if (i == 0) {
                item->data = data;
                item->place_field = dn_slice(fields, 0, place_size);
                item->length_field = dn_slice(fields, place_size, length_size);
            }
        }
    }
}

static void read_references(Index *index)
{
    DnBytes list = dn_box_find(index->meta, "iref");
    const int id_size = take(&list, VERSIONED) >> 24 ? 4 : 2;
    for (DnBox box = {0}; dn_box_next(list, &box);) {
        Item *const from = find_item(index, take(&box.content, id_size));
        for (take(&box.content, 2); from && box.content.length > 0;) {
            Item *const to = find_item(index, take(&box.content, id_size));
            if (to && dn_box_is(&box, "cdsc") && !from->describes)
                from->describes = to->id;
            if (to &&
                (dn_box_is(&box, "dimg") || dn_box_is(&box, "thmb") || dn_box_is(&box, "auxl")))
                (dn_box_is(&box, "dimg") ? to : from)->serves = true;
        }
    }
}

static Index read_index(GBytes *file)
{
    Index index = {dn_bytes_of(file), dn_rest(dn_box_find(dn_bytes_of(file), "meta"), VERSIONED),
                   g_array_new(FALSE, FALSE, sizeof(Item)), true};
    read_kinds(&index);
    read_places(&index);
    read_references(&index);
    return index;
}

static void read_properties(DnContainer *heif, DnBytes properties)
{
    const uint64_t pq = 16, hlg = 18;
    int curves = 0;
    for (DnBox box = {0}; dn_box_next(properties, &box);) {
        /* The first is the picture's own; a later one may be that of its HDR rendition. */
        if (dn_box_is(&box, "colr") && curves++ == 0 && dn_has_text(box.content, 0, "nclx"))
            heif->hdr_curve =
                dn_number_at(box.content, 6, 2) == pq || dn_number_at(box.content, 6, 2) == hlg;
        if (dn_box_is(&box, "ispe"))
            dn_container_add_size(heif, dn_number_at(box.content, VERSIONED, 4),
                                  dn_number_at(box.content, VERSIONED + 4, 4));
        if (dn_box_is(&box, "pixi"))
            heif->bits = MAX(heif->bits, (int)dn_number_at(box.content, VERSIONED + 1, 1));
        if (dn_box_is(&box, "auxC") && !dn_contains(box.content, "auxiliary:alpha") &&
            !dn_contains(box.content, "auxid:1"))
            heif->extras |=
                dn_contains(box.content, "gainmap") ? DN_PART_GAIN_MAP : DN_PART_PICTURES;
    }
}

static void read_item(DnContainer *heif, const Item *item, uint64_t primary)
{
    const bool exif = g_str_equal(item->type, "Exif");
    if (exif || item->is_xmp) {
        if (item->describes && item->describes != primary)
            return;
        heif->extras |= item->extents > 1 ? (exif ? DN_PART_EXIF : DN_PART_XMP)
                        : exif            ? dn_tags_read_exif(&heif->tags, dn_box_exif(item->data))
                                          : dn_tags_read_xmp(&heif->tags, item->data);
    } else if (g_str_equal(item->type, "mime") || g_str_equal(item->type, "uri ")) {
        heif->extras |= DN_PART_PRIVATE;
    } else if (g_str_equal(item->type, "tmap")) {
        heif->extras |= DN_PART_GAIN_MAP;
    } else {
        g_array_append_val(heif->coded, item->data);
        heif->extras |= item->id == primary || item->serves || item->hidden ? 0 : DN_PART_PICTURES;
    }
}

void dn_heif_inspect(DnContainer *container)
{
    const Index index = read_index(container->file);
    DnBytes primary = dn_box_find(index.meta, "pitm");
    const uint64_t id = take(&primary, take(&primary, VERSIONED) >> 24 ? 4 : 2);
    container->animated = dn_box_find(index.file, "moov").data != NULL;
    container->whole = container->animated || (index.whole && index.items->len > 0);
    container->extras |= dn_box_find(index.file, "mpvd").data ? DN_PART_VIDEO : 0;
    read_properties(container, dn_box_find(dn_box_find(index.meta, "iprp"), "ipco"));
    for (guint i = 0; i < index.items->len; i++)
        read_item(container, &g_array_index(index.items, Item, i), id);
    g_array_unref(index.items);
}

/* Points the item at new data, in a box of its own at the end. */
static bool replace_item(const Index *index, const Item *item, GBytes *data, GByteArray *to)
{
    if (!item->in_file || item->extents != 1 || item->place_field.length < 4 ||
        item->length_field.length < 4)
        return false;
    dn_box_append(to, "mdat", dn_bytes_of(data));
    dn_put_number(to->data + (item->place_field.data - index->file.data),
                  (int)item->place_field.length, true,
                  to->len - g_bytes_get_size(data) - item->base);
    dn_put_number(to->data + (item->length_field.data - index->file.data),
                  (int)item->length_field.length, true, g_bytes_get_size(data));
    return true;
}

/* The bare file has a token item for each kind of tags, so that nothing in it has to move. */
void dn_heif_assemble(DnAssembly *assembly, GByteArray *to)
{
    g_autoptr(GBytes) exif = NULL;
    g_autoptr(GBytes) xmp = NULL;
    dn_assembly_exif_and_xmp(assembly, &exif, &xmp);
    g_autoptr(GBytes) exif_content = exif ? dn_box_exif_content(exif) : NULL;
    const Index index = read_index(assembly->bare->file);
    DnParts missing = (exif ? DN_PART_EXIF : 0) | (xmp ? DN_PART_XMP : 0);
    dn_append(to, index.file);
    for (guint i = 0; i < index.items->len; i++) {
        const Item *const item = &g_array_index(index.items, Item, i);
        GBytes *const data = g_str_equal(item->type, "Exif") ? exif_content
                             : item->is_xmp                  ? xmp
                                                             : NULL;
        if (data && replace_item(&index, item, data, to))
            missing &= item->is_xmp ? ~DN_PART_XMP : ~DN_PART_EXIF;
    }
    assembly->lost |= missing;
    g_array_unref(index.items);
}
