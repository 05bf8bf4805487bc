/* An image file directory (IFD), of which TIFF files and Exif are made.
 *
 * Neither Exiv2 nor libtiff carries every tag along byte for byte, so this is done here. Values
 * stay the bytes that they were, and so an IFD is written in the byte order that it was read
 * in. */
#ifndef DN_IFD_H
#define DN_IFD_H

#include "plugin/containers/bytes.h"

typedef enum {
    DN_TAG_NEW_SUBFILE_TYPE = 254,
    DN_TAG_IMAGE_WIDTH = 256,
    DN_TAG_IMAGE_LENGTH = 257,
    DN_TAG_BITS_PER_SAMPLE = 258,
    DN_TAG_COMPRESSION = 259,
    DN_TAG_PHOTOMETRIC = 262,
    DN_TAG_MODEL = 272,
    DN_TAG_STRIP_OFFSETS = 273,
    DN_TAG_ORIENTATION = 274,
    DN_TAG_SAMPLES_PER_PIXEL = 277,
    DN_TAG_ROWS_PER_STRIP = 278,
    DN_TAG_STRIP_BYTE_COUNTS = 279,
    DN_TAG_X_RESOLUTION = 282,
    DN_TAG_Y_RESOLUTION = 283,
    DN_TAG_PLANAR_CONFIGURATION = 284,
    DN_TAG_RESOLUTION_UNIT = 296,
    DN_TAG_PREDICTOR = 317,
    DN_TAG_TILE_OFFSETS = 324,
    DN_TAG_TILE_BYTE_COUNTS = 325,
    DN_TAG_SUB_IFDS = 330,
    DN_TAG_EXTRA_SAMPLES = 338,
    DN_TAG_SAMPLE_FORMAT = 339,
    DN_TAG_JPEG_INTERCHANGE_FORMAT = 513,
    DN_TAG_JPEG_INTERCHANGE_FORMAT_LENGTH = 514,
    DN_TAG_XMP = 700,
    DN_TAG_EXPOSURE_TIME = 33434,
    DN_TAG_IPTC = 33723,
    DN_TAG_PHOTOSHOP = 34377,
    DN_TAG_EXIF = 34665,
    DN_TAG_ICC_PROFILE = 34675,
    DN_TAG_GPS = 34853,
    DN_TAG_DATE_TIME_ORIGINAL = 36867,
    DN_TAG_MAKER_NOTE = 37500,
    DN_TAG_PHOTOSHOP_LAYERS = 37724,
    DN_TAG_PIXEL_X_DIMENSION = 40962,
    DN_TAG_PIXEL_Y_DIMENSION = 40963,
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

typedef struct DnIfd DnIfd;

typedef struct {
    uint16_t tag, type;
    GBytes *value;
    uint64_t origin; /* Where the value stood in its file. */
    DnIfd *child;    /* For Exif, GPS and interoperability, in place of a value. */
} DnEntry;

struct DnIfd {
    bool big_endian;
    GArray *entries; /* Of DnEntry, by tag. */
    uint64_t offset; /* Where it stood in its file. */
    uint64_t end;    /* Where it, its values and its children ended in its file. */
};

typedef struct {
    bool big_endian;
    int word;       /* Bytes of a place in the file: 4, or 8 in a BigTIFF. 0 if it is no TIFF. */
    uint64_t first; /* The place of the first IFD. */
} DnTiffHeader;

DnTiffHeader dn_tiff_header(DnBytes file);
void dn_tiff_append_header(GByteArray *to, DnTiffHeader header);

DnIfd *dn_ifd_new(bool big_endian);
DnIfd *dn_ifd_copy(const DnIfd *ifd);
void dn_ifd_free(DnIfd *ifd);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DnIfd, dn_ifd_free)

/* Reads the one at `place`, and moves that on to the next, or to 0. NULL if it is cut short. An
 * entry whose value lies beyond the file is left out, and clears `whole`. */
DnIfd *dn_ifd_read(GBytes *file, uint64_t *place, bool *whole);

/* Each takes an IFD that is NULL, and finds nothing in it. */
DnEntry *dn_ifd_find(const DnIfd *ifd, DnTag tag);
DnIfd *dn_ifd_child(const DnIfd *ifd, DnTag tag);
DnBytes dn_ifd_bytes(const DnIfd *ifd, DnTag tag);
uint64_t dn_ifd_count(const DnIfd *ifd, DnTag tag);
/* One of a tag's whole numbers, or `absent`. */
uint64_t dn_ifd_number(const DnIfd *ifd, DnTag tag, uint64_t index, uint64_t absent);
void dn_ifd_remove(DnIfd *ifd, DnTag tag);

void dn_ifd_set(DnIfd *ifd, DnTag tag, DnTagType type, DnBytes value);
/* A rational takes two of the numbers. */
void dn_ifd_set_numbers(DnIfd *ifd, DnTag tag, DnTagType type, const uint64_t *numbers,
                        size_t count);
void dn_ifd_set_number(DnIfd *ifd, DnTag tag, DnTagType type, uint64_t number);

/* Appends the IFD and then its values, for a file in which `to` begins at `base`. The entry
 * `in_place`, which may be NULL, points at its origin, where the caller puts its value. Returns the
 * place of the pointer to the next IFD, which is 0. */
uint64_t dn_ifd_append(GByteArray *to, uint64_t base, int word, const DnIfd *ifd,
                       const DnEntry *in_place);

#endif
