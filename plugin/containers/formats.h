/* The file formats that are handled here, and what each can hold. */
#ifndef DN_FILE_FORMATS_H
#define DN_FILE_FORMATS_H

#include <stdbool.h>

/* The folder procedure offers them in this order, up to DN_FORMAT_LAST_OFFERED. */
typedef enum {
    DN_FORMAT_UNLISTED, /* Any other, which is left to GIMP's own choice of loader and exporter. */
    DN_FORMAT_JPEG,
    DN_FORMAT_PNG,
    DN_FORMAT_TIFF,
    DN_FORMAT_WEBP,
    DN_FORMAT_AVIF,
    DN_FORMAT_JXL,
    DN_FORMAT_HEIC,
    DN_FORMAT_EXR,
    DN_FORMAT_FITS,
    DN_FORMAT_COUNT,
} DnFormat;

#define DN_FORMAT_LAST_OFFERED DN_FORMAT_JXL

typedef struct {
    const char *nick, *label;
    const char *extensions[5]; /* With their dots, the usual one first, and ended by NULL. */
    const char *procedures;    /* GIMP's are named this, and then -load or -export. */
    int bits;                  /* The most that are written for a channel. */
    bool has_alpha;
} DnFormatInfo;

extern const DnFormatInfo dn_formats[DN_FORMAT_COUNT];

/* JPEG, PNG, TIFF or WebP. */
bool dn_format_is_common(DnFormat format);

/* These go by the extension, in any case. */
DnFormat dn_format_of_name(const char *name);

typedef enum {
    DN_NAME_COMMON, /* JPEG, PNG, TIFF or WebP. */
    DN_NAME_LISTED, /* Of any other DnFormat. */
    DN_NAME_RAW,
    DN_NAME_OTHER_PICTURE,
    DN_NAME_NO_PICTURE,
} DnNameKind;

DnNameKind dn_kind_of_name(const char *name);

#endif
