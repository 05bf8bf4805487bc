/* The file formats whose structure, exporter and metadata are handled here. */
#ifndef DN_FILE_FORMATS_H
#define DN_FILE_FORMATS_H

#include <stdbool.h>

/* New ones go last: the folder procedure offers them in this order. */
typedef enum {
    DN_FORMAT_UNLISTED, /* Any other, which is left to GIMP's own choice of loader and exporter. */
    DN_FORMAT_JPEG,
    DN_FORMAT_PNG,
    DN_FORMAT_TIFF,
    DN_FORMAT_WEBP,
    DN_FORMAT_COUNT,
} DnFormat;

/* What GIMP's layers are in a file. */
typedef enum {
    DN_LAYERS_ONE,
    DN_LAYERS_PAGES,
    DN_LAYERS_DOCUMENT, /* Somebody's work, as in an XCF. */
} DnFileLayers;

typedef struct {
    const char *nick, *label;
    const char *extensions[4]; /* With their dots, the usual one first, and ended by NULL. */
    const char *exporter;      /* GIMP's procedure. */
    DnFileLayers layers;
    bool has_comment; /* The exporter has `include-comment`. */
} DnFormatInfo;

extern const DnFormatInfo dn_formats[DN_FORMAT_COUNT];

/* By the extension, in any case. */
DnFormat dn_format_of_name(const char *name);

#endif
