/* The parts of a picture file that a result may lack. */
#ifndef DN_PARTS_H
#define DN_PARTS_H

typedef enum {
    DN_PART_GAIN_MAP = 1 << 0,
    DN_PART_VIDEO = 1 << 1,
    DN_PART_PICTURES = 1 << 2, /* A depth map, a second view, a pyramid. */
    DN_PART_LAYERS = 1 << 3,
    DN_PART_CHANNELS = 1 << 4,
    DN_PART_TRANSPARENCY = 1 << 5,
    DN_PART_DEPTH = 1 << 6,
    DN_PART_COLOUR_MODEL = 1 << 7, /* CMYK. */
    DN_PART_PROFILE = 1 << 8,
    DN_PART_EXIF = 1 << 9,
    DN_PART_MAKER_NOTES = 1 << 10,
    DN_PART_XMP = 1 << 11,
    DN_PART_IPTC = 1 << 12,
    DN_PART_TEXTS = 1 << 13,
    DN_PART_PATHS = 1 << 14,
    DN_PART_CREDENTIALS = 1 << 15,
    DN_PART_HEADER = 1 << 16, /* Of FITS or OpenEXR. */
    DN_PART_SCALE = 1 << 17,  /* GIMP stretches a FITS from its least value to its greatest. */
    DN_PART_PRIVATE = 1 << 18,
    DN_PART_UNCHECKED = 1 << 19, /* Whatever the exporter of an unlisted format drops. */
    DN_PART_PAGES = 1 << 20,     /* GIMP loads only the first of a PDF. */
    DN_PART_REGIONS = 1 << 21,
} DnPart;

/* A set of DnPart. */
typedef unsigned DnParts;

/* Their translated names, with commas between. The caller frees the text. */
char *dn_parts_names(DnParts parts);

/* Two reasons for refusing a file. */
const char *dn_damage_message(void);
const char *dn_palette_advice(void);

#endif
