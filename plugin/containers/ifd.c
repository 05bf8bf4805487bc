#include "plugin/containers/ifd.h"

#include <string.h>

enum {
    CLASSIC_TIFF = 42,
    BIG_TIFF = 43,
    DEEPEST = 2, /* Interoperability, within Exif. */
};

/* 0 for a type that is unknown. */
static int size_of_type(uint64_t type)
{
    static const int sizes[] = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8};
    const uint64_t utf8 = 129;
    return type < G_N_ELEMENTS(sizes) ? sizes[type] : type == utf8;
}

/* Of the number of entries, with which an IFD begins. */
static int count_size(int word)
{
    return word == 4 ? 2 : 8;
}

DnTiffHeader dn_tiff_header(DnBytes file)
{
    file.big_endian = dn_has_text(file, 0, "MM");
    const uint64_t version =
        file.big_endian || dn_has_text(file, 0, "II") ? dn_number_at(file, 2, 2) : 0;
    const int word = version == CLASSIC_TIFF ? 4 : version == BIG_TIFF ? 8 : 0;
    return (DnTiffHeader){file.big_endian, word, dn_number_at(file, word, word)};
}

void dn_tiff_append_header(GByteArray *to, DnTiffHeader header)
{
    dn_append_text(to, header.big_endian ? "MM" : "II");
    dn_append_number(to, 2, header.big_endian, header.word == 4 ? CLASSIC_TIFF : BIG_TIFF);
    if (header.word == 8) {
        dn_append_number(to, 2, header.big_endian, 8);
        dn_append_number(to, 2, header.big_endian, 0);
    }
    dn_append_number(to, header.word, header.big_endian, header.first);
}

static void clear_entry(void *data)
{
    DnEntry *const entry = data;
    g_clear_pointer(&entry->value, g_bytes_unref);
    g_clear_pointer(&entry->child, dn_ifd_free);
}

DnIfd *dn_ifd_new(bool big_endian)
{
    DnIfd *const ifd = g_new(DnIfd, 1);
    *ifd = (DnIfd){big_endian, g_array_new(FALSE, FALSE, sizeof(DnEntry)), 0, 0};
    g_array_set_clear_func(ifd->entries, clear_entry);
    return ifd;
}

void dn_ifd_free(DnIfd *ifd)
{
    g_array_unref(ifd->entries);
    g_free(ifd);
}

static DnEntry *entry_at(const DnIfd *ifd, guint index)
{
    return &g_array_index(ifd->entries, DnEntry, index);
}

/* Where the tag is, or would go. */
static guint index_of(const DnIfd *ifd, unsigned tag)
{
    guint low = 0, high = ifd->entries->len;
    while (low < high) {
        const guint middle = (low + high) / 2;
        if (entry_at(ifd, middle)->tag < tag)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

DnEntry *dn_ifd_find(const DnIfd *ifd, DnTag tag)
{
    const guint index = ifd ? index_of(ifd, tag) : 0;
    return ifd && index < ifd->entries->len && entry_at(ifd, index)->tag == tag
               ? entry_at(ifd, index)
               : NULL;
}

void dn_ifd_remove(DnIfd *ifd, DnTag tag)
{
    if (dn_ifd_find(ifd, tag))
        g_array_remove_index(ifd->entries, index_of(ifd, tag));
}

static void take_entry(DnIfd *ifd, DnEntry entry)
{
    dn_ifd_remove(ifd, entry.tag);
    g_array_insert_val(ifd->entries, index_of(ifd, entry.tag), entry);
}

/* NOLINTNEXTLINE(misc-no-recursion): IFDs nest. */
DnIfd *dn_ifd_copy(const DnIfd *ifd)
{
    DnIfd *const copy = dn_ifd_new(ifd->big_endian);
    for (guint i = 0; i < ifd->entries->len; i++) {
        DnEntry entry = *entry_at(ifd, i);
        entry.value = g_bytes_ref(entry.value);
        entry.child = entry.child ? dn_ifd_copy(entry.child) : NULL;
        g_array_append_val(copy->entries, entry);
    }
    return copy;
}

static bool has_child(uint64_t tag)
{
    return tag == DN_TAG_EXIF || tag == DN_TAG_GPS || tag == DN_TAG_INTEROPERABILITY;
}

/* An entry is a tag, a type, a count, and the values or their place. */
static bool read_entry(GBytes *file, DnBytes bytes, int word, uint64_t at, DnEntry *entry)
{
    const uint64_t type = dn_number_at(bytes, at + 2, 2), count = dn_number_at(bytes, at + 4, word);
    const uint64_t length = count * size_of_type(type), field = at + 4 + word;
    const uint64_t origin = length <= (uint64_t)word ? field : dn_number_at(bytes, field, word);
    if (size_of_type(type) == 0 || count > bytes.length || !dn_holds(bytes, origin, length))
        return false;
    *entry = (DnEntry){(uint16_t)dn_number_at(bytes, at, 2), (uint16_t)type,
                       g_bytes_new_from_bytes(file, origin, length), origin, NULL};
    return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): IFDs nest. */
static DnIfd *read_ifd(GBytes *file, uint64_t *place, int depth, bool *whole)
{
    DnBytes bytes = dn_bytes_of(file);
    const DnTiffHeader header = dn_tiff_header(bytes);
    bytes.big_endian = header.big_endian;
    const uint64_t count = dn_number_at(bytes, *place, count_size(header.word));
    const uint64_t first = *place + count_size(header.word), size = 4 + 2 * (uint64_t)header.word;
    if (header.word == 0 || *place < 8 || count > G_MAXUINT16 || !dn_holds(bytes, *place, 2) ||
        !dn_holds(bytes, first, count * size))
        return NULL;
    DnIfd *const ifd = dn_ifd_new(header.big_endian);
    ifd->offset = *place;
    ifd->end = first + count * size + header.word;
    for (uint64_t at = first; at < first + count * size; at += size) {
        DnEntry entry;
        if (dn_ifd_find(ifd, (DnTag)dn_number_at(bytes, at, 2)))
            continue;
        if (!read_entry(file, bytes, header.word, at, &entry)) {
            *whole = false;
            continue;
        }
        uint64_t child = dn_number_at(bytes, entry.origin, size_of_type(entry.type));
        if (has_child(entry.tag) && depth < DEEPEST)
            entry.child = read_ifd(file, &child, depth + 1, whole);
        if (has_child(entry.tag) && !entry.child) {
            *whole = *whole && child == 0;
            clear_entry(&entry);
        } else {
            const uint64_t end =
                entry.child ? entry.child->end : entry.origin + g_bytes_get_size(entry.value);
            ifd->end = MAX(ifd->end, end);
            take_entry(ifd, entry);
        }
    }
    *place = dn_number_at(bytes, first + count * size, header.word);
    return ifd;
}

DnIfd *dn_ifd_read(GBytes *file, uint64_t *place, bool *whole)
{
    return read_ifd(file, place, 0, whole);
}

DnIfd *dn_ifd_child(const DnIfd *ifd, DnTag tag)
{
    const DnEntry *const entry = dn_ifd_find(ifd, tag);
    return entry ? entry->child : NULL;
}

DnBytes dn_ifd_bytes(const DnIfd *ifd, DnTag tag)
{
    const DnEntry *const entry = dn_ifd_find(ifd, tag);
    return entry ? (DnBytes){g_bytes_get_data(entry->value, NULL), g_bytes_get_size(entry->value),
                             ifd->big_endian}
                 : (DnBytes){0};
}

static uint64_t count_of(const DnEntry *entry)
{
    return g_bytes_get_size(entry->value) / MAX(size_of_type(entry->type), 1);
}

uint64_t dn_ifd_count(const DnIfd *ifd, DnTag tag)
{
    const DnEntry *const entry = dn_ifd_find(ifd, tag);
    return entry ? count_of(entry) : 0;
}

uint64_t dn_ifd_number(const DnIfd *ifd, DnTag tag, uint64_t index, uint64_t absent)
{
    const DnEntry *const entry = dn_ifd_find(ifd, tag);
    if (!entry || index >= count_of(entry))
        return absent;
    const int size = size_of_type(entry->type);
    return dn_number_at(dn_ifd_bytes(ifd, tag), index * size, size);
}

void dn_ifd_set(DnIfd *ifd, DnTag tag, DnTagType type, DnBytes value)
{
    take_entry(ifd, (DnEntry){tag, type, g_bytes_new(value.data, value.length), 0, NULL});
}

void dn_ifd_set_numbers(DnIfd *ifd, DnTag tag, DnTagType type, const uint64_t *numbers,
                        size_t count)
{
    g_autoptr(GByteArray) value = g_byte_array_new();
    for (size_t i = 0; i < count; i++)
        dn_append_number(value, type == DN_TYPE_RATIONAL ? 4 : size_of_type(type), ifd->big_endian,
                         numbers[i]);
    dn_ifd_set(ifd, tag, type, dn_bytes_of_array(value));
}

void dn_ifd_set_number(DnIfd *ifd, DnTag tag, DnTagType type, uint64_t number)
{
    dn_ifd_set_numbers(ifd, tag, type, &number, 1);
}

static void append_zeros(GByteArray *to, size_t count)
{
    while (count-- > 0)
        dn_append_number(to, 1, true, 0);
}

/* NOLINTNEXTLINE(misc-no-recursion): IFDs nest. */
uint64_t dn_ifd_append(GByteArray *to, uint64_t base, int word, const DnIfd *ifd,
                       const DnEntry *in_place)
{
    const bool big = ifd->big_endian;
    const size_t size = 4 + 2 * (size_t)word, count = ifd->entries->len;
    dn_append_number(to, count_size(word), big, count);
    const size_t first = to->len;
    append_zeros(to, count * size + word);
    for (size_t i = 0; i < count; i++) {
        const DnEntry *const entry = entry_at(ifd, (guint)i);
        const DnBytes value = dn_bytes_of(entry->value);
        const bool fits = !entry->child && value.length <= (size_t)word;
        const uint64_t place = entry == in_place ? entry->origin : base + to->len;
        if (entry->child)
            dn_ifd_append(to, base, word, entry->child, in_place);
        else if (!fits && entry != in_place)
            dn_append(to, value);
        append_zeros(to, (base + to->len) % 2);

        uint8_t *const field = to->data + first + i * size;
        const int pointer = word == 4 ? DN_TYPE_LONG : DN_TYPE_LONG8;
        dn_put_number(field, 2, big, entry->tag);
        dn_put_number(field + 2, 2, big, entry->child ? pointer : entry->type);
        dn_put_number(field + 4, word, big, entry->child ? 1 : count_of(entry));
        if (!fits)
            dn_put_number(field + 4 + word, word, big, place);
        else if (value.length > 0)
            memcpy(field + 4 + word, value.data, value.length);
    }
    return base + first + count * size;
}
