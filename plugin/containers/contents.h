/* What a picture file holds, and what is to go into its result. */
#ifndef DN_CONTENTS_H
#define DN_CONTENTS_H

#include "plugin/containers/formats.h"
#include "plugin/containers/tags.h"

enum {
    DN_MOST_PAGES = 10000,
};

typedef struct {
    GBytes *file;
    DnFormat format;
    bool whole; /* Its structure ends within the file. */
    bool animated, raw, lossless;
    bool hdr_curve;         /* PQ or HLG, which GIMP takes for the sRGB curve. */
    bool cmyk, has_profile; /* Of a JPEG. */
    bool has_resolution;
    bool colour_planes;  /* Of a FITS. */
    bool too_many_pages; /* Over DN_MOST_PAGES. It is then not `whole` either. */
    double pixels;       /* Of its largest picture; 0 where the header is not read for that. */
    bool packed_tags;    /* Compressed in a way that only GIMP's loader can undo. */
    int bits;            /* Of a channel, where GIMP's precision does not tell; else 0. */
    DnParts extras;      /* What it holds beside its picture and its tags. */
    DnTags tags;
    GPtrArray *pages; /* Of a TIFF, without its thumbnails: a DnDirectory each. */
    GArray *coded;    /* Of DnBytes: the pixels' data, which a change of tags leaves as it is. */
} DnContainer;

/* Raises `pixels` to this picture's. */
void dn_container_add_size(DnContainer *container, uint64_t width, uint64_t height);

typedef enum {
    DN_PIXELS_DAMAGED,
    DN_PIXELS_UNCHECKED, /* Only a decoder could tell. */
    DN_PIXELS_SOUND,
} DnPixelsState;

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
