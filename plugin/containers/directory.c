#include "plugin/containers/directory.h"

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

/* Of the number of entries, with which a directory begins. */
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
    g_clear_pointer(&entry->child, dn_directory_free);
}

DnDirectory *dn_directory_new(bool big_endian)
{
    DnDirectory *const directory = g_new(DnDirectory, 1);
    *directory = (DnDirectory){big_endian, g_array_new(FALSE, FALSE, sizeof(DnEntry)), 0};
    g_array_set_clear_func(directory->entries, clear_entry);
    return directory;
}

void dn_directory_free(DnDirectory *directory)
{
    g_array_unref(directory->entries);
    g_free(directory);
}

static DnEntry *entry_at(const DnDirectory *directory, guint index)
{
    return &g_array_index(directory->entries, DnEntry, index);
}

/* Where the tag is, or would go. */
static guint index_of(const DnDirectory *directory, unsigned tag)
{
    guint low = 0, high = directory->entries->len;
    while (low < high) {
        const guint middle = (low + high) / 2;
        if (entry_at(directory, middle)->tag < tag)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

DnEntry *dn_directory_find(const DnDirectory *directory, DnTag tag)
{
    const guint index = directory ? index_of(directory, tag) : 0;
    return directory && index < directory->entries->len && entry_at(directory, index)->tag == tag
               ? entry_at(directory, index)
               : NULL;
}

void dn_directory_remove(DnDirectory *directory, DnTag tag)
{
    if (dn_directory_find(directory, tag))
        g_array_remove_index(directory->entries, index_of(directory, tag));
}

static void take_entry(DnDirectory *directory, DnEntry entry)
{
    dn_directory_remove(directory, entry.tag);
    g_array_insert_val(directory->entries, index_of(directory, entry.tag), entry);
}

/* NOLINTNEXTLINE(misc-no-recursion): directories nest. */
DnDirectory *dn_directory_copy(const DnDirectory *directory)
{
    DnDirectory *const copy = dn_directory_new(directory->big_endian);
    for (guint i = 0; i < directory->entries->len; i++) {
        DnEntry entry = *entry_at(directory, i);
        entry.value = g_bytes_ref(entry.value);
        entry.child = entry.child ? dn_directory_copy(entry.child) : NULL;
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

/* NOLINTNEXTLINE(misc-no-recursion): directories nest. */
static DnDirectory *read_directory(GBytes *file, uint64_t *place, int depth, bool *whole)
{
    DnBytes bytes = dn_bytes_of(file);
    const DnTiffHeader header = dn_tiff_header(bytes);
    bytes.big_endian = header.big_endian;
    const uint64_t count = dn_number_at(bytes, *place, count_size(header.word));
    const uint64_t first = *place + count_size(header.word), size = 4 + 2 * (uint64_t)header.word;
    if (header.word == 0 || *place < 8 || count > G_MAXUINT16 || !dn_holds(bytes, *place, 2) ||
        !dn_holds(bytes, first, count * size))
        return NULL;
    DnDirectory *const directory = dn_directory_new(header.big_endian);
    directory->end = first + count * size + header.word;
    for (uint64_t at = first; at < first + count * size; at += size) {
        DnEntry entry;
        if (dn_directory_find(directory, (DnTag)dn_number_at(bytes, at, 2)))
            continue;
        if (!read_entry(file, bytes, header.word, at, &entry)) {
            *whole = false;
            continue;
        }
        uint64_t child = dn_number_at(bytes, entry.origin, size_of_type(entry.type));
        if (has_child(entry.tag) && depth < DEEPEST)
            entry.child = read_directory(file, &child, depth + 1, whole);
        if (has_child(entry.tag) && !entry.child) {
            *whole = *whole && child == 0;
            clear_entry(&entry);
        } else {
            const uint64_t end =
                entry.child ? entry.child->end : entry.origin + g_bytes_get_size(entry.value);
            directory->end = MAX(directory->end, end);
            take_entry(directory, entry);
        }
    }
    *place = dn_number_at(bytes, first + count * size, header.word);
    return directory;
}

DnDirectory *dn_directory_read(GBytes *file, uint64_t *place, bool *whole)
{
    return read_directory(file, place, 0, whole);
}

DnDirectory *dn_directory_child(const DnDirectory *directory, DnTag tag)
{
    const DnEntry *const entry = dn_directory_find(directory, tag);
    return entry ? entry->child : NULL;
}

DnBytes dn_directory_bytes(const DnDirectory *directory, DnTag tag)
{
    const DnEntry *const entry = dn_directory_find(directory, tag);
    return entry ? (DnBytes){g_bytes_get_data(entry->value, NULL), g_bytes_get_size(entry->value),
                             directory->big_endian}
                 : (DnBytes){0};
}

static uint64_t count_of(const DnEntry *entry)
{
    return g_bytes_get_size(entry->value) / MAX(size_of_type(entry->type), 1);
}

uint64_t dn_directory_count(const DnDirectory *directory, DnTag tag)
{
    const DnEntry *const entry = dn_directory_find(directory, tag);
    return entry ? count_of(entry) : 0;
}

uint64_t dn_directory_number(const DnDirectory *directory, DnTag tag, uint64_t index,
                             uint64_t absent)
{
    const DnEntry *const entry = dn_directory_find(directory, tag);
    if (!entry || index >= count_of(entry))
        return absent;
    const int size = size_of_type(entry->type);
    return dn_number_at(dn_directory_bytes(directory, tag), index * size, size);
}

void dn_directory_set(DnDirectory *directory, DnTag tag, DnTagType type, DnBytes value)
{
    take_entry(directory, (DnEntry){tag, type, g_bytes_new(value.data, value.length), 0, NULL});
}

void dn_directory_set_numbers(DnDirectory *directory, DnTag tag, DnTagType type,
                              const uint64_t *numbers, size_t count)
{
    g_autoptr(GByteArray) value = g_byte_array_new();
    for (size_t i = 0; i < count; i++)
        dn_append_number(value, type == DN_TYPE_RATIONAL ? 4 : size_of_type(type),
                         directory->big_endian, numbers[i]);
    dn_directory_set(directory, tag, type, dn_bytes_of_array(value));
}

void dn_directory_set_number(DnDirectory *directory, DnTag tag, DnTagType type, uint64_t number)
{
    dn_directory_set_numbers(directory, tag, type, &number, 1);
}

static void append_zeros(GByteArray *to, size_t count)
{
    while (count-- > 0)
        dn_append_number(to, 1, true, 0);
}

/* NOLINTNEXTLINE(misc-no-recursion): directories nest. */
uint64_t dn_directory_append(GByteArray *to, uint64_t base, int word, const DnDirectory *directory,
                             const DnEntry *in_place)
{
    const bool big = directory->big_endian;
    const size_t size = 4 + 2 * (size_t)word, count = directory->entries->len;
    dn_append_number(to, count_size(word), big, count);
    const size_t first = to->len;
    append_zeros(to, count * size + word);
    for (size_t i = 0; i < count; i++) {
        const DnEntry *const entry = entry_at(directory, (guint)i);
        const DnBytes value = dn_bytes_of(entry->value);
        const bool fits = !entry->child && value.length <= (size_t)word;
        const uint64_t place = entry == in_place ? entry->origin : base + to->len;
        if (entry->child)
            dn_directory_append(to, base, word, entry->child, in_place);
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
