/* What a picture file's own structure says, which GIMP's loaders do not pass on: they open a file
 * that is cut short, and a thumbnail as a page. */
#ifndef DN_CONTAINER_H
#define DN_CONTAINER_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

#include "plugin/files/formats.h"

typedef struct {
    DnFormat format;
    bool whole;
    bool lossless;       /* Of a WebP. */
    bool animated;       /* Likewise, or of a PNG. */
    int pages;           /* Of a TIFF. */
    uint64_t thumbnails; /* Bit i is set if page i is marked as a reduced copy. */
} DnContainer;

DnContainer dn_container_inspect(const uint8_t *bytes, size_t length);

typedef struct {
    uint8_t marker;
    size_t start, end; /* With the marker, and with a scan's coded data. */
} DnJpegSegment;

enum {
    DN_JPEG_START = 0xD8,
    DN_JPEG_END = 0xD9,
};

/* Moves on from a segment, or from a zeroed one to the first. False if the file ends too soon. */
bool dn_jpeg_next(const uint8_t *bytes, size_t length, DnJpegSegment *segment);

#endif
