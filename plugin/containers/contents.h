/* What a picture file holds, and what is to go into its result. */
#ifndef DN_CONTENTS_H
#define DN_CONTENTS_H

#include "plugin/containers/formats.h"
#include "plugin/containers/tags.h"

enum {
    DN_MOST_PAGES = 10000,
    DN_MOST_PIXELS = 1000000000,
};

typedef enum {
    DN_PRIMARIES_SRGB,
    DN_PRIMARIES_P3,
    DN_PRIMARIES_OTHER,
} DnPrimaries;

typedef struct {
    GBytes *file;
    DnFormat format;
    bool whole; /* Its structure ends within the file. */
    bool animated, raw, lossless;
    bool hdr_curve;         /* PQ or HLG, which GIMP takes for the sRGB curve. */
    bool cmyk, has_profile; /* Of a JPEG. */
    bool lacks_eoi;         /* A Samsung panorama's trailer follows its scan. */
    bool has_resolution;
    DnPrimaries primaries; /* Of a lossy JPEG XL, which GIMP loads in those of sRGB. */
    bool colour_planes;    /* Of a FITS. */
    bool too_many_pages;   /* Over DN_MOST_PAGES. It is then not `whole` either. */
    double pixels;         /* Of its largest picture; 0 where the header is not read for that. */
    bool packed_tags;      /* Compressed in a way that only GIMP's loader can undo. */
    int bits;              /* Of a channel, where GIMP's precision does not tell; else 0. */
    DnParts extras;        /* What it holds beside its picture and its tags. */
    DnTags tags;
    GPtrArray *pages; /* Of a TIFF, without its thumbnails: a DnIfd each. */
    GArray *coded;    /* Of DnBytes: the pixels' data, which a change of tags leaves as it is. */
} DnContainer;

/* Raises `pixels` to this picture's. */
void dn_container_add_size(DnContainer *container, uint64_t width, uint64_t height);

/* Whether the CRC of a chunk with pixels is wrong. GIMP's loader goes on past that. */
bool dn_png_is_damaged(const DnContainer *png);

/* A result as GIMP exported it, without tags, and what is to go into it. */
typedef struct {
    const DnContainer *bare, *original;
    DnTags *tags; /* The original's, changed to suit the result. */
    bool turned;  /* Its pixels do not lie as in the original's file. */
    int width, height;
    DnParts lost; /* Starts as the original's extras. */
} DnAssembly;

/* For the formats that hold only Exif and XMP: NULL for each that there is none of. */
void dn_assembly_exif_and_xmp(DnAssembly *assembly, GBytes **exif, GBytes **xmp);

#endif
