/* The segments that a JPEG is made of. */
#ifndef DN_JPEG_SEGMENTS_H
#define DN_JPEG_SEGMENTS_H

#include "plugin/containers/bytes.h"

typedef enum {
    DN_JPEG_SOF0 = 0xC0,
    DN_JPEG_RST0 = 0xD0, /* The first of eight. */
    DN_JPEG_SOI = 0xD8,
    DN_JPEG_EOI = 0xD9,
    DN_JPEG_SOS = 0xDA,
    DN_JPEG_APP0 = 0xE0,
    DN_JPEG_APP1 = 0xE1,
    DN_JPEG_APP2 = 0xE2,
    DN_JPEG_APP11 = 0xEB,
    DN_JPEG_APP13 = 0xED,
    DN_JPEG_APP14 = 0xEE,
    DN_JPEG_APP15 = 0xEF,
    DN_JPEG_COM = 0xFE,
} DnJpegMarker;

enum {
    DN_JPEG_CONTENT_MAX = 65533,
};

typedef struct {
    DnJpegMarker marker;
    size_t start, end; /* With the marker, and with a scan's coded data. */
    DnBytes content;   /* Without them. */
} DnJpegSegment;

/* Moves on from a segment, or from a zeroed one to the first. False after the end of the picture,
 * and if the file ends too soon. */
bool dn_jpeg_next(DnBytes file, DnJpegSegment *segment);

bool dn_jpeg_is_frame(DnJpegMarker marker);

/* An application's, or a comment. */
bool dn_jpeg_is_metadata(DnJpegMarker marker);

/* The kinds of those. */
typedef enum {
    DN_SEGMENT_JFIF,
    DN_SEGMENT_EXIF,
    DN_SEGMENT_XMP,
    DN_SEGMENT_EXTENDED_XMP,
    DN_SEGMENT_PROFILE,
    DN_SEGMENT_MPF, /* The list of the Multi-Picture Format. */
    DN_SEGMENT_GAIN_MAP,
    DN_SEGMENT_CREDENTIALS,
    DN_SEGMENT_PHOTOSHOP,
    DN_SEGMENT_ADOBE,
    DN_SEGMENT_COMMENT,
    DN_SEGMENT_OTHER,
} DnSegmentKind;

/* `data` receives what follows the signature. */
DnSegmentKind dn_jpeg_kind(const DnJpegSegment *segment, DnBytes *data);

/* How much data one segment of the kind holds. */
size_t dn_jpeg_room(DnSegmentKind kind);
void dn_jpeg_append(GByteArray *to, DnSegmentKind kind, DnBytes data);

enum {
    /* A picture's entry in the list: its kind, its length, and its place from the list's start. */
    DN_MP_ENTRY = 16,
    DN_MP_SIZE_AT = 4,
    DN_MP_OFFSET_AT = 8,
};

/* The entries, within the data of DN_SEGMENT_MPF. */
DnBytes dn_jpeg_mp_entries(DnBytes list);

#endif
