/* A JPEG's tags, and the pictures and the video that a phone puts behind its end. */
#include <string.h>

#include "plugin/containers/jpeg-segments.h"
#include "plugin/containers/readers.h"
#include "plugin/containers/xmp.h"

enum {
    /* A piece of extended XMP begins with a digest, the whole length and its own place. */
    DIGEST = 32,
    PIECE_HEADING = DIGEST + 8,
};

typedef struct {
    DnContainer *container;
    GByteArray *extended_xmp, *photoshop; /* Each may take several segments. */
    DnBytes pictures;
} Reader;

static void read_metadata(Reader *reader, const DnJpegSegment *segment)
{
    DnContainer *const jpeg = reader->container;
    DnBytes data;
    switch (dn_jpeg_kind(segment, &data)) {
    case DN_SEGMENT_JFIF:
        jpeg->has_resolution = dn_number_at(data, 2, 1) != 0;
        break;
    case DN_SEGMENT_EXIF:
        jpeg->extras |= dn_tags_read_exif(&jpeg->tags, data);
        break;
    case DN_SEGMENT_XMP:
        jpeg->extras |= dn_tags_read_xmp(&jpeg->tags, data);
        break;
    case DN_SEGMENT_EXTENDED_XMP:
        if (dn_number_at(data, DIGEST + 4, 4) == reader->extended_xmp->len)
            dn_append(reader->extended_xmp, dn_rest(data, PIECE_HEADING));
        else
            jpeg->extras |= DN_PART_XMP;
        break;
    case DN_SEGMENT_PROFILE:
        jpeg->has_profile = true;
        break;
    case DN_SEGMENT_MPF:
        reader->pictures = data;
        break;
    case DN_SEGMENT_CREDENTIALS:
        jpeg->extras |= DN_PART_CREDENTIALS;
        break;
    case DN_SEGMENT_PHOTOSHOP:
        dn_append(reader->photoshop, data);
        break;
    case DN_SEGMENT_COMMENT:
        dn_tags_add_text(&jpeg->tags, dn_bytes_of_text("Comment"), data);
        break;
    case DN_SEGMENT_OTHER:
        jpeg->extras |= segment->marker == DN_JPEG_APP0 ? 0 : DN_PART_PRIVATE;
        break;
    default:
        break;
    }
}

static DnPart part_of_picture(DnBytes picture)
{
    return dn_contains(picture, "hdr-gain-map") || dn_contains(picture, "HDRGainMap") ||
                   dn_contains(picture, "urn:iso:std:iso:ts:21496")
               ? DN_PART_GAIN_MAP
               : DN_PART_PICTURES;
}

/* What lies behind `end`. A camera's previews count for nothing. */
static DnParts parts_behind(DnBytes file, size_t end, DnBytes list)
{
    const uint64_t preview = 1;
    const DnBytes entries = dn_jpeg_mp_entries(list);
    DnParts parts = 0;
    for (size_t at = DN_MP_ENTRY; at < entries.length; at += DN_MP_ENTRY) {
        const size_t start =
            (size_t)(list.data - file.data) + dn_number_at(entries, at + DN_MP_OFFSET_AT, 4);
        const DnBytes picture = dn_slice(file, start, dn_number_at(entries, at + DN_MP_SIZE_AT, 4));
        if (!dn_has_text(picture, 0, "\xFF\xD8"))
            continue;
        parts |=
            (dn_number_at(entries, at, 4) >> 16 & 0xFF) == preview ? 0 : part_of_picture(picture);
        end = MAX(end, start + picture.length);
    }
    const DnBytes rest = dn_rest(file, end);
    if (dn_contains(rest, "ftyp"))
        return parts | DN_PART_VIDEO;
    if (dn_contains(rest, "\xFF\xD8\xFF"))
        return parts | part_of_picture(rest);
    return parts | (dn_is_padding(rest) ? 0 : DN_PART_PRIVATE);
}

/* Samsung's panoramas have one scan, and then their trailer in place of EOI. */
static bool is_before_trailer(DnBytes file, const DnJpegSegment *segment)
{
    const uint64_t last_coefficient = 63;
    const DnBytes header = segment->content;
    return segment->marker == DN_JPEG_SOS && dn_has_text(file, file.length - 4, "SEFT") &&
           dn_number_at(header, header.length - 3, 2) == last_coefficient &&
           dn_number_at(file, segment->end + 1, 1) != DN_JPEG_EOI;
}

void dn_jpeg_inspect(DnContainer *container)
{
    const DnBytes file = dn_bytes_of(container->file);
    g_autoptr(GByteArray) extended_xmp = g_byte_array_new();
    g_autoptr(GByteArray) photoshop = g_byte_array_new();
    Reader reader = {container, extended_xmp, photoshop, {0}};
    DnJpegSegment segment = {0};
    /* A second start is another file, behind what is left of this one. */
    while (!container->lacks_eoi && dn_jpeg_next(file, &segment) &&
           (segment.marker != DN_JPEG_SOI || segment.start == 0)) {
        const DnBytes whole = dn_slice(file, segment.start, segment.end - segment.start);
        if (dn_jpeg_is_metadata(segment.marker))
            read_metadata(&reader, &segment);
        else
            g_array_append_val(container->coded, whole);
        if (dn_jpeg_is_frame(segment.marker)) {
            dn_container_add_size(container, dn_number_at(segment.content, 3, 2),
                                  dn_number_at(segment.content, 1, 2));
            container->cmyk |= dn_number_at(segment.content, 5, 1) == 4;
        }
        container->lacks_eoi = is_before_trailer(file, &segment);
    }
    container->whole = segment.marker == DN_JPEG_EOI || container->lacks_eoi;
    container->extras |= container->lacks_eoi ? DN_PART_PRIVATE : 0;
    if (extended_xmp->len > 0) {
        g_autofree char *text = g_utf8_make_valid((char *)extended_xmp->data, extended_xmp->len);
        dn_xmp_join(&container->tags.xmp, text);
    }
    container->extras |= dn_tags_read_photoshop(&container->tags, dn_bytes_of_array(photoshop)) |
                         (container->cmyk ? DN_PART_COLOUR_MODEL : 0) |
                         (container->whole ? parts_behind(file, segment.end, reader.pictures) : 0);
}

static void append_segment(GByteArray *to, DnBytes file, const DnJpegSegment *segment)
{
    dn_append(to, dn_slice(file, segment->start, segment->end - segment->start));
}

static void append_of_kind(GByteArray *to, DnBytes file, DnSegmentKind kind)
{
    DnBytes data;
    for (DnJpegSegment segment = {0}; dn_jpeg_next(file, &segment);)
        if (dn_jpeg_kind(&segment, &data) == kind)
            append_segment(to, file, &segment);
}

static void append_pixels(GByteArray *to, const DnContainer *bare)
{
    for (guint i = 1; i < bare->coded->len; i++)
        dn_append(to, g_array_index(bare->coded, DnBytes, i));
}

/* The list is at `at` in the result, whose first picture ends with it so far. What follows has
 * moved by `shift` against the list. */
static void mend_list(GByteArray *result, size_t at, size_t length, int64_t shift)
{
    const DnBytes entries = dn_jpeg_mp_entries(dn_slice(dn_bytes_of_array(result), at, length));
    for (size_t entry = 0; entry < entries.length; entry += DN_MP_ENTRY) {
        uint8_t *const fields = result->data + (entries.data - result->data) + entry;
        const uint64_t place = dn_number_at(entries, entry + DN_MP_OFFSET_AT, 4);
        if (entry == 0)
            dn_put_number(fields + DN_MP_SIZE_AT, 4, entries.big_endian, result->len);
        else if (place != 0)
            dn_put_number(fields + DN_MP_OFFSET_AT, 4, entries.big_endian, place + shift);
    }
}

/* Byte for byte, but for the segments that tell how the original's pixels are coded, or sign them.
 */
static void graft(DnAssembly *assembly, GByteArray *to)
{
    const DnBytes original = dn_bytes_of(assembly->original->file);
    DnJpegSegment segment = {0};
    DnBytes data, list = {0};
    size_t list_at = 0;
    bool has_profile = false;
    const bool lacks_eoi = assembly->original->lacks_eoi;
    while (!(lacks_eoi && segment.marker == DN_JPEG_SOS) && dn_jpeg_next(original, &segment)) {
        const DnSegmentKind kind = dn_jpeg_kind(&segment, &data);
        if (kind == DN_SEGMENT_PROFILE && !has_profile)
            append_of_kind(to, dn_bytes_of(assembly->bare->file), kind);
        has_profile |= kind == DN_SEGMENT_PROFILE;
        if (!dn_jpeg_is_metadata(segment.marker) || kind == DN_SEGMENT_PROFILE ||
            kind == DN_SEGMENT_ADOBE || kind == DN_SEGMENT_CREDENTIALS)
            continue;
        append_segment(to, original, &segment);
        if (kind == DN_SEGMENT_MPF)
            list = data, list_at = to->len - data.length;
    }
    append_pixels(to, assembly->bare);
    /* Where its trailer begins is not known. */
    if (lacks_eoi)
        return;
    if (list.data)
        mend_list(to, list_at, list.length,
                  (int64_t)(to->len - list_at) - (original.data + segment.end - list.data));
    dn_append(to, dn_rest(original, segment.end));
    assembly->lost &= DN_PART_CREDENTIALS | DN_PART_COLOUR_MODEL | DN_PART_DEPTH;
}

static void append_in_pieces(GByteArray *to, DnSegmentKind kind, DnBytes data)
{
    for (size_t at = 0; at < data.length; at += dn_jpeg_room(kind))
        dn_jpeg_append(to, kind, dn_slice(data, at, MIN(dn_jpeg_room(kind), data.length - at)));
}

/* What one segment cannot hold goes into the standard's extension. */
static void append_xmp(GByteArray *to, char **xmp)
{
    if (strlen(*xmp) > dn_jpeg_room(DN_SEGMENT_XMP))
        dn_xmp_unwrap(xmp);
    const DnBytes packet = dn_bytes_of_text(*xmp);
    if (packet.length <= dn_jpeg_room(DN_SEGMENT_XMP)) {
        dn_jpeg_append(to, DN_SEGMENT_XMP, packet);
        return;
    }
    g_autofree char *lower = g_compute_checksum_for_string(G_CHECKSUM_MD5, *xmp, -1);
    g_autofree char *digest = g_ascii_strup(lower, -1);
    g_autofree char *pointer = dn_xmp_pointing_at(digest);
    dn_jpeg_append(to, DN_SEGMENT_XMP, dn_bytes_of_text(pointer));
    const size_t room = dn_jpeg_room(DN_SEGMENT_EXTENDED_XMP) - PIECE_HEADING;
    for (size_t at = 0; at < packet.length; at += room) {
        g_autoptr(GByteArray) piece = g_byte_array_new();
        dn_append_text(piece, digest);
        dn_append_number(piece, 4, true, packet.length);
        dn_append_number(piece, 4, true, at);
        dn_append(piece, dn_slice(packet, at, MIN(room, packet.length - at)));
        dn_jpeg_append(to, DN_SEGMENT_EXTENDED_XMP, dn_bytes_of_array(piece));
    }
}

static void append_tags(DnAssembly *assembly, GByteArray *to)
{
    DnTags *const tags = assembly->tags;
    assembly->lost |= dn_tags_move_texts_to_xmp(tags, true);
    if (tags->exif) {
        g_autoptr(GBytes) exif =
            dn_exif_bytes(tags->exif, dn_jpeg_room(DN_SEGMENT_EXIF), &assembly->lost);
        dn_jpeg_append(to, DN_SEGMENT_EXIF, dn_bytes_of(exif));
    }
    if (tags->xmp)
        append_xmp(to, &tags->xmp);
    if (tags->iptc) {
        g_autoptr(GByteArray) resources = g_byte_array_new();
        dn_append_photoshop(resources, tags->iptc);
        append_in_pieces(to, DN_SEGMENT_PHOTOSHOP, dn_bytes_of_array(resources));
    }
    for (guint i = 0; tags->texts && i < tags->texts->len; i++)
        append_in_pieces(to, DN_SEGMENT_COMMENT,
                         dn_bytes_of_text(g_array_index(tags->texts, DnText, i).text));
}

void dn_jpeg_assemble(DnAssembly *assembly, GByteArray *to)
{
    const DnBytes bare = dn_bytes_of(assembly->bare->file);
    dn_append_number(to, 2, true, 0xFF00 | DN_JPEG_SOI);
    if (assembly->original->format == DN_FORMAT_JPEG && !assembly->turned) {
        graft(assembly, to);
        return;
    }
    append_of_kind(to, bare, DN_SEGMENT_JFIF);
    append_tags(assembly, to);
    append_of_kind(to, bare, DN_SEGMENT_PROFILE);
    append_pixels(to, assembly->bare);
}
