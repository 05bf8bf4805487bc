#include "plugin/containers/tags.h"

#include <math.h>
#include <string.h>

#include "plugin/containers/xmp.h"

enum {
    IPTC_RESOURCE = 0x404,
    FIRST_PATH_RESOURCE = 2000,
    LAST_PATH_RESOURCE = 2999,
    INCH = 2,
    LONGEST_NOTE_HEADING = 12,
};

static void clear_text(void *data)
{
    g_free(((DnText *)data)->keyword);
    g_free(((DnText *)data)->text);
}

void dn_tags_clear(DnTags *tags)
{
    g_clear_pointer(&tags->exif, dn_ifd_free);
    g_clear_pointer(&tags->xmp, g_free);
    g_clear_pointer(&tags->iptc, g_bytes_unref);
    g_clear_pointer(&tags->texts, g_array_unref);
}

DnTags dn_tags_copy(const DnTags *tags)
{
    DnTags copy = {tags->exif ? dn_ifd_copy(tags->exif) : NULL, g_strdup(tags->xmp),
                   tags->iptc ? g_bytes_ref(tags->iptc) : NULL, NULL};
    for (guint i = 0; tags->texts && i < tags->texts->len; i++) {
        const DnText text = g_array_index(tags->texts, DnText, i);
        dn_tags_add_text(&copy, dn_bytes_of_text(text.keyword), dn_bytes_of_text(text.text));
    }
    return copy;
}

/* Less the tags that tell how the pixels are coded, or that have another place in other formats. */
static DnIfd *exif_of_page(const DnIfd *page)
{
    /* From the first to the last of each run. */
    static const uint16_t coding[][2] = {
        {254, 266},     {273, 273},     {277, 281},     {284, 284},     {288, 293},
        {317, 317},     {320, 347},     {512, 530},     {532, 532},     {559, 559},
        {700, 700},     {32995, 32998}, {33723, 33723}, {34377, 34377}, {34675, 34675},
        {37724, 37724}, {50784, 50784}, {52545, 52545},
    };
    DnIfd *const exif = dn_ifd_copy(page);
    for (size_t i = 0; i < G_N_ELEMENTS(coding); i++)
        for (unsigned tag = coding[i][0]; tag <= coding[i][1]; tag++)
            dn_ifd_remove(exif, (DnTag)tag);
    return exif;
}

/* A maker note is an IFD after a heading of a few bytes. Some state a length that leaves out their
 * values, and are lengthened to hold them. */
static void complete_note(const DnIfd *exif, GBytes *file)
{
    if (!dn_exif_fixed_note(exif))
        return;
    DnEntry *const note = dn_ifd_find(dn_ifd_child(exif, DN_TAG_EXIF), DN_TAG_MAKER_NOTE);
    for (uint64_t heading = 0; heading <= LONGEST_NOTE_HEADING; heading += 2) {
        bool whole = true;
        g_autoptr(DnIfd) own = dn_ifd_read(file, &(uint64_t){note->origin + heading}, &whole);
        if (own && whole && own->end > note->origin + g_bytes_get_size(note->value) &&
            own->end <= g_bytes_get_size(file)) {
            g_bytes_unref(note->value);
            note->value = g_bytes_new_from_bytes(file, note->origin, own->end - note->origin);
        }
    }
}

DnParts dn_tags_read_exif(DnTags *tags, DnBytes exif)
{
    if (tags->exif || exif.length == 0)
        return 0;
    /* Writers disagree on whether JPEG's signature comes along. */
    const DnBytes tiff = dn_rest(exif, dn_has_text(exif, 0, "Exif") ? 6 : 0);
    g_autoptr(GBytes) file = g_bytes_new(tiff.data, tiff.length);
    bool whole = true;
    g_autoptr(DnIfd) first = dn_ifd_read(file, &(uint64_t){dn_tiff_header(tiff).first}, &whole);
    tags->exif = first ? exif_of_page(first) : NULL;
    complete_note(tags->exif, file);
    return first && whole ? 0 : DN_PART_EXIF;
}

DnParts dn_tags_read_xmp(DnTags *tags, DnBytes packet)
{
    if (tags->xmp || packet.length == 0)
        return 0;
    char *const text = g_strndup((const char *)packet.data, packet.length);
    tags->xmp = g_utf8_make_valid(text, -1);
    g_free(text);
    if (strstr(tags->xmp, "RDF"))
        return 0;
    g_clear_pointer(&tags->xmp, g_free);
    return DN_PART_XMP;
}

/* Each is a signature, a number, a name of even length, and its data, also padded. */
DnParts dn_tags_read_photoshop(DnTags *tags, DnBytes resources)
{
    DnParts lost = 0;
    resources.big_endian = true;
    for (uint64_t at = 0; dn_has_text(resources, at, "8BIM");) {
        const uint64_t number = dn_number_at(resources, at + 4, 2);
        at += 6 + (dn_number_at(resources, at + 6, 1) + 2) / 2 * 2;
        const uint64_t length = dn_number_at(resources, at, 4);
        const DnBytes data = dn_slice(resources, at + 4, length);
        if (number == IPTC_RESOURCE && !tags->iptc && data.length > 0)
            tags->iptc = g_bytes_new(data.data, data.length);
        lost |= number >= FIRST_PATH_RESOURCE && number <= LAST_PATH_RESOURCE ? DN_PART_PATHS : 0;
        at += 4 + length + length % 2;
    }
    return lost;
}

DnParts dn_tags_read_page(DnTags *tags, const DnIfd *page)
{
    const DnBytes iptc = dn_ifd_bytes(page, DN_TAG_IPTC);
    tags->exif = exif_of_page(page);
    tags->iptc = iptc.length > 0 ? g_bytes_new(iptc.data, iptc.length) : NULL;
    return dn_tags_read_xmp(tags, dn_ifd_bytes(page, DN_TAG_XMP)) |
           dn_tags_read_photoshop(tags, dn_ifd_bytes(page, DN_TAG_PHOTOSHOP));
}

void dn_append_photoshop(GByteArray *to, GBytes *iptc)
{
    dn_append_text(to, "8BIM");
    dn_append_number(to, 2, true, IPTC_RESOURCE);
    dn_append_number(to, 2, true, 0);
    dn_append_number(to, 4, true, g_bytes_get_size(iptc));
    dn_append(to, dn_bytes_of(iptc));
    dn_append_number(to, (int)(g_bytes_get_size(iptc) % 2), true, 0);
}

/* What is not UTF-8 is Latin-1, as PNG has it. */
static char *decoded(DnBytes bytes)
{
    bytes = dn_take_string(&bytes);
    const char *const text = bytes.length ? (const char *)bytes.data : "";
    if (g_utf8_validate_len(text, bytes.length, NULL))
        return g_strndup(text, bytes.length);
    GString *const latin = g_string_new(NULL);
    for (size_t i = 0; i < bytes.length; i++)
        g_string_append_unichar(latin, bytes.data[i]);
    return g_string_free(latin, FALSE);
}

void dn_tags_add_text(DnTags *tags, DnBytes keyword, DnBytes text)
{
    if (!tags->texts) {
        tags->texts = g_array_new(FALSE, FALSE, sizeof(DnText));
        g_array_set_clear_func(tags->texts, clear_text);
    }
    g_array_append_vals(tags->texts, &(DnText){decoded(keyword), decoded(text)}, 1);
}

void dn_tags_set_upright(DnTags *tags, int width, int height)
{
    if (dn_ifd_find(tags->exif, DN_TAG_ORIENTATION))
        dn_ifd_set_number(tags->exif, DN_TAG_ORIENTATION, DN_TYPE_SHORT, 1);
    DnIfd *const photo = dn_ifd_child(tags->exif, DN_TAG_EXIF);
    if (dn_ifd_find(photo, DN_TAG_PIXEL_X_DIMENSION)) {
        dn_ifd_set_number(photo, DN_TAG_PIXEL_X_DIMENSION, DN_TYPE_LONG, width);
        dn_ifd_set_number(photo, DN_TAG_PIXEL_Y_DIMENSION, DN_TYPE_LONG, height);
    }
    dn_xmp_set_upright(&tags->xmp);
}

void dn_tags_set_resolution(DnTags *tags, double across, double down)
{
    const uint64_t hundredths = 100; /* A PNG's 300 to the inch is 299.9994. */
    if (!tags->exif)
        tags->exif = dn_ifd_new(false);
    for (int i = 0; i < 2; i++)
        dn_ifd_set_numbers(
            tags->exif, i ? DN_TAG_Y_RESOLUTION : DN_TAG_X_RESOLUTION, DN_TYPE_RATIONAL,
            (const uint64_t[]){llround((i ? down : across) * (double)hundredths), hundredths}, 2);
    dn_ifd_set_number(tags->exif, DN_TAG_RESOLUTION_UNIT, DN_TYPE_SHORT, INCH);
}

DnParts dn_tags_move_texts_to_xmp(DnTags *tags, bool keeps_comment)
{
    DnParts lost = 0;
    for (guint i = tags->texts ? tags->texts->len : 0; i-- > 0;) {
        const DnText text = g_array_index(tags->texts, DnText, i);
        if (keeps_comment && g_ascii_strcasecmp(text.keyword, "Comment") == 0)
            continue;
        /* ImageMagick notes the dates of its own input file. */
        if (!g_str_has_prefix(text.keyword, "date:") &&
            !dn_xmp_add_text(&tags->xmp, text.keyword, text.text))
            lost = DN_PART_TEXTS;
        g_array_remove_index(tags->texts, i);
    }
    return lost;
}

const DnEntry *dn_exif_fixed_note(const DnIfd *exif)
{
    static const char *const movable[] = {"Apple iOS", "FUJIFILM", "OLYMPUS",
                                          "OM SYSTEM", "PENTAX ",  "HDRP"};
    const DnEntry *const note = dn_ifd_find(dn_ifd_child(exif, DN_TAG_EXIF), DN_TAG_MAKER_NOTE);
    /* A short one holds no places, and one that began within a BigTIFF's header cannot stay. */
    if (!note || g_bytes_get_size(note->value) < 18 || note->origin < 16)
        return NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(movable); i++)
        if (dn_has_text(dn_bytes_of(note->value), 0, movable[i]))
            return NULL;
    /* Nikon's second version has a TIFF header of its own. */
    const DnBytes bytes = dn_bytes_of(note->value);
    return dn_has_text(bytes, 0, "Nikon") && dn_number_at(bytes, 6, 1) == 2 ? NULL : note;
}

/* The first IFD comes after a note that stays in its place. */
static GByteArray *written(const DnIfd *exif)
{
    const DnEntry *const note = dn_exif_fixed_note(exif);
    const uint64_t first = note ? (note->origin + g_bytes_get_size(note->value) + 1) / 2 * 2 : 8;
    GByteArray *const bytes = g_byte_array_new();
    dn_tiff_append_header(bytes, (DnTiffHeader){exif->big_endian, 4, first});
    while (bytes->len < first)
        dn_append_number(bytes, 1, true, 0);
    if (note)
        memcpy(bytes->data + note->origin, g_bytes_get_data(note->value, NULL),
               g_bytes_get_size(note->value));
    dn_ifd_append(bytes, 0, 4, exif, note);
    return bytes;
}

/* Returns the part of the file that the removed entry held. */
static DnPart remove_largest(DnIfd *exif)
{
    DnIfd *const owners[] = {exif, dn_ifd_child(exif, DN_TAG_EXIF)}, *owner = exif;
    const DnEntry *largest = &g_array_index(exif->entries, DnEntry, 0);
    for (size_t k = 0; k < G_N_ELEMENTS(owners) && owners[k]; k++)
        for (guint i = 0; i < owners[k]->entries->len; i++) {
            const DnEntry *const entry = &g_array_index(owners[k]->entries, DnEntry, i);
            if (g_bytes_get_size(entry->value) > g_bytes_get_size(largest->value))
                largest = entry, owner = owners[k];
        }
    const DnTag tag = largest->tag;
    dn_ifd_remove(owner, tag);
    return tag == DN_TAG_MAKER_NOTE ? DN_PART_MAKER_NOTES : DN_PART_EXIF;
}

GBytes *dn_exif_bytes(const DnIfd *exif, size_t limit, DnParts *lost)
{
    const uint64_t furthest_note = 1 << 20; /* Zeros fill the way there. */
    g_autoptr(DnIfd) kept = dn_ifd_copy(exif);
    const DnEntry *const note = dn_exif_fixed_note(kept);
    if (note && note->origin > MIN(limit, furthest_note)) {
        dn_ifd_remove(dn_ifd_child(kept, DN_TAG_EXIF), DN_TAG_MAKER_NOTE);
        *lost |= DN_PART_MAKER_NOTES;
    }
    GByteArray *bytes = written(kept);
    while (bytes->len > limit && kept->entries->len > 0) {
        *lost |= remove_largest(kept);
        g_byte_array_unref(bytes);
        bytes = written(kept);
    }
    return g_byte_array_free_to_bytes(bytes);
}
