/* A directory of tags, of which TIFF files and Exif are made.
 *
 * Exiv2 reads no BigTIFF, and keeps only four pages when it writes, so this is done here. Values
 * stay the bytes that they were, and so a directory is written in the byte order that it was read
 * in. */
#ifndef DN_DIRECTORY_H
#define DN_DIRECTORY_H

#include "plugin/containers/bytes.h"

typedef enum {
    DN_TAG_SUBFILE_TYPE = 254,
    DN_TAG_WIDTH = 256,
    DN_TAG_HEIGHT = 257,
    DN_TAG_BITS = 258,
    DN_TAG_COMPRESSION = 259,
    DN_TAG_PHOTOMETRIC = 262,
    DN_TAG_FILL_ORDER = 266,
    DN_TAG_STRIP_STARTS = 273,
    DN_TAG_ORIENTATION = 274,
    DN_TAG_SAMPLES = 277,
    DN_TAG_STRIP_ROWS = 278,
    DN_TAG_STRIP_SIZES = 279,
    DN_TAG_X_RESOLUTION = 282,
    DN_TAG_Y_RESOLUTION = 283,
    DN_TAG_PLANAR = 284,
    DN_TAG_X_POSITION = 286,
    DN_TAG_Y_POSITION = 287,
    DN_TAG_RESOLUTION_UNIT = 296,
    DN_TAG_PREDICTOR = 317,
    DN_TAG_TILE_WIDTH = 322,
    DN_TAG_TILE_HEIGHT = 323,
    DN_TAG_TILE_STARTS = 324,
    DN_TAG_TILE_SIZES = 325,
    DN_TAG_SUB_PICTURES = 330,
    DN_TAG_EXTRA_SAMPLES = 338,
    DN_TAG_SAMPLE_FORMAT = 339,
    DN_TAG_JPEG_TABLES = 347,
    DN_TAG_JPEG_START = 513,
    DN_TAG_JPEG_SIZE = 514,
    DN_TAG_XMP = 700,
    DN_TAG_IPTC = 33723,
    DN_TAG_PHOTOSHOP = 34377,
    DN_TAG_EXIF = 34665,
    DN_TAG_PROFILE = 34675,
    DN_TAG_GPS = 34853,
    DN_TAG_MAKER_NOTE = 37500,
    DN_TAG_PHOTOSHOP_LAYERS = 37724,
    DN_TAG_EXIF_WIDTH = 40962,
    DN_TAG_EXIF_HEIGHT = 40963,
    DN_TAG_INTEROPERABILITY = 40965,
    DN_TAG_DNG_VERSION = 50706,
    DN_TAG_SKETCHBOOK_LAYERS = 50784,
    DN_TAG_CREDENTIALS = 52545,
} DnTag;

typedef enum {
    DN_TYPE_BYTE = 1,
    DN_TYPE_SHORT = 3,
    DN_TYPE_LONG = 4,
    DN_TYPE_RATIONAL = 5,
    DN_TYPE_UNDEFINED = 7,
    DN_TYPE_LONG8 = 16,
} DnTagType;

typedef struct DnDirectory DnDirectory;

typedef struct {
    uint16_t tag, type;
    GBytes *value;
    uint64_t origin;    /* Where the value stood in its file. */
    DnDirectory *child; /* For Exif, GPS and interoperability, in place of a value. */
} DnEntry;

struct DnDirectory {
    bool big_endian;
    GArray *entries; /* Of DnEntry, by tag. */
    uint64_t end;    /* Where it, its values and its children ended in its file. */
};

typedef struct {
    bool big_endian;
    int word;       /* Bytes of a place in the file: 4, or 8 in a BigTIFF. 0 if it is no TIFF. */
    uint64_t first; /* The place of the first directory. */
} DnTiffHeader;

DnTiffHeader dn_tiff_header(DnBytes file);
void dn_tiff_append_header(GByteArray *to, DnTiffHeader header);

DnDirectory *dn_directory_new(bool big_endian);
DnDirectory *dn_directory_copy(const DnDirectory *directory);
void dn_directory_free(DnDirectory *directory);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DnDirectory, dn_directory_free)

/* Reads the one at `place`, and moves that on to the next, or to 0. NULL if it is cut short. An
 * entry whose value lies beyond the file is left out, and clears `whole`. */
DnDirectory *dn_directory_read(GBytes *file, uint64_t *place, bool *whole);

/* Each takes a directory that is NULL, and finds nothing in it. */
DnEntry *dn_directory_find(const DnDirectory *directory, DnTag tag);
DnDirectory *dn_directory_child(const DnDirectory *directory, DnTag tag);
DnBytes dn_directory_bytes(const DnDirectory *directory, DnTag tag);
uint64_t dn_directory_count(const DnDirectory *directory, DnTag tag);
/* One of a tag's whole numbers, or `absent`. */
uint64_t dn_directory_number(const DnDirectory *directory, DnTag tag, uint64_t index,
                             uint64_t absent);
void dn_directory_remove(DnDirectory *directory, DnTag tag);

void dn_directory_set(DnDirectory *directory, DnTag tag, DnTagType type, DnBytes value);
/* A rational takes two of the numbers. */
void dn_directory_set_numbers(DnDirectory *directory, DnTag tag, DnTagType type,
                              const uint64_t *numbers, size_t count);
void dn_directory_set_number(DnDirectory *directory, DnTag tag, DnTagType type, uint64_t number);

/* Appends the directory and then its values, for a file in which `to` begins at `base`. The entry
 * `in_place`, which may be NULL, points at its origin, where the caller puts its value. Returns the
 * place of the pointer to the next directory, which is 0. */
uint64_t dn_directory_append(GByteArray *to, uint64_t base, int word, const DnDirectory *directory,
                             const DnEntry *in_place);

#endif
