#include "plugin/containers/jpeg-segments.h"

#include <string.h>

#include "plugin/containers/ifd.h"

#define SIGNATURE(text) text, sizeof(text) - 1

static const struct {
    DnJpegMarker marker;
    const char *signature;
    size_t length;
} kinds[DN_SEGMENT_OTHER] = {
    [DN_SEGMENT_JFIF] = {DN_JPEG_APP0, SIGNATURE("JFIF\0")},
    [DN_SEGMENT_EXIF] = {DN_JPEG_APP1, SIGNATURE("Exif\0\0")},
    [DN_SEGMENT_XMP] = {DN_JPEG_APP1, SIGNATURE("http://ns.adobe.com/xap/1.0/\0")},
    [DN_SEGMENT_EXTENDED_XMP] = {DN_JPEG_APP1, SIGNATURE("http://ns.adobe.com/xmp/extension/\0")},
    [DN_SEGMENT_PROFILE] = {DN_JPEG_APP2, SIGNATURE("ICC_PROFILE\0")},
    [DN_SEGMENT_MPF] = {DN_JPEG_APP2, SIGNATURE("MPF\0")},
    [DN_SEGMENT_GAIN_MAP] = {DN_JPEG_APP2, SIGNATURE("urn:iso:std:iso:ts:21496")},
    [DN_SEGMENT_CREDENTIALS] = {DN_JPEG_APP11, SIGNATURE("JP")},
    [DN_SEGMENT_PHOTOSHOP] = {DN_JPEG_APP13, SIGNATURE("Photoshop 3.0\0")},
    [DN_SEGMENT_ADOBE] = {DN_JPEG_APP14, SIGNATURE("Adobe")},
    [DN_SEGMENT_COMMENT] = {DN_JPEG_COM, SIGNATURE("")},
};

/* Within coded data, 0xFF is followed by 0 or by a restart marker. */
static size_t next_marker(DnBytes file, size_t at)
{
    for (const uint8_t *found;
         at + 1 < file.length && (found = memchr(file.data + at, 0xFF, file.length - at - 1));
         at++) {
        at = found - file.data;
        if (found[1] != 0 && found[1] != 0xFF && (found[1] & 0xF8) != DN_JPEG_RST0)
            return at;
    }
    return file.length;
}

bool dn_jpeg_next(DnBytes file, DnJpegSegment *segment)
{
    const size_t start =
        segment->marker == DN_JPEG_EOI ? file.length : next_marker(file, segment->end);
    if (start == file.length)
        return false;
    file.big_endian = true;
    *segment = (DnJpegSegment){file.data[start + 1], start, start + 2, {0}};
    if (segment->marker == DN_JPEG_SOI || segment->marker == DN_JPEG_EOI)
        return true;
    const size_t size = dn_number_at(file, start + 2, 2);
    if (size < 2 || size > file.length - segment->end)
        return false;
    segment->content = dn_slice(file, start + 4, size - 2);
    segment->end += size;
    if (segment->marker == DN_JPEG_SOS)
        segment->end = next_marker(file, segment->end);
    return true;
}

bool dn_jpeg_is_frame(DnJpegMarker marker)
{
    return (marker & 0xF0) == DN_JPEG_SOF0 && (marker == DN_JPEG_SOF0 || marker % 4 != 0);
}

bool dn_jpeg_is_metadata(DnJpegMarker marker)
{
    return marker == DN_JPEG_COM || (marker >= DN_JPEG_APP0 && marker <= DN_JPEG_APP15);
}

DnSegmentKind dn_jpeg_kind(const DnJpegSegment *segment, DnBytes *data)
{
    DnSegmentKind kind = 0;
    while (kind < DN_SEGMENT_OTHER &&
           !(kinds[kind].marker == segment->marker &&
             dn_holds(segment->content, 0, kinds[kind].length) &&
             memcmp(segment->content.data, kinds[kind].signature, kinds[kind].length) == 0))
        kind++;
    *data = dn_rest(segment->content, kind < DN_SEGMENT_OTHER ? kinds[kind].length : 0);
    return kind;
}

size_t dn_jpeg_room(DnSegmentKind kind)
{
    return DN_JPEG_CONTENT_MAX - kinds[kind].length;
}

void dn_jpeg_append(GByteArray *to, DnSegmentKind kind, DnBytes data)
{
    dn_append_number(to, 2, true, 0xFF00 | kinds[kind].marker);
    dn_append_number(to, 2, true, 2 + kinds[kind].length + data.length);
    dn_append(to, (DnBytes){(const uint8_t *)kinds[kind].signature, kinds[kind].length, true});
    dn_append(to, data);
}

DnBytes dn_jpeg_mp_entries(DnBytes list)
{
    const DnTag entries = (DnTag)0xB002;
    const DnTiffHeader header = dn_tiff_header(list);
    g_autoptr(GBytes) file = g_bytes_new_static(list.data, list.length);
    g_autoptr(DnIfd) index = dn_ifd_read(file, &(uint64_t){header.first}, &(bool){true});
    const DnEntry *const entry = dn_ifd_find(index, entries);
    list.big_endian = header.big_endian;
    return entry ? dn_slice(list, entry->origin,
                            g_bytes_get_size(entry->value) / DN_MP_ENTRY * DN_MP_ENTRY)
                 : (DnBytes){0};
}
