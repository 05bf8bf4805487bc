/* What a picture file's own structure says, which GIMP's loaders do not pass on: they open a file
 * that is damaged, and drop what is not its main picture. */
#ifndef DN_CONTAINER_H
#define DN_CONTAINER_H

#include "plugin/containers/formats.h"
#include "plugin/containers/tags.h"

typedef struct {
    GBytes *file;
    DnFormat format;
    bool whole; /* Its structure ends within the file. */
    bool animated, raw, lossless;
    bool hdr_curve;         /* PQ or HLG, which GIMP takes for the sRGB curve. */
    bool cmyk, has_profile; /* Of a JPEG. */
    bool has_resolution;
    bool packed_tags; /* Compressed in a way that only GIMP's loader can undo. */
    int bits;         /* Of a channel, where GIMP's precision does not tell; else 0. */
    DnParts extras;   /* What it holds beside its picture and its tags. */
    DnTags tags;
    GPtrArray *pages; /* Of a TIFF, without its thumbnails: a DnDirectory each. */
    GArray *coded;    /* Of DnBytes: the pixels' data, which a change of tags leaves as it is. */
} DnContainer;

/* Reads only its structure, which is quick. */
DnContainer dn_container_inspect(GBytes *file);
void dn_container_clear(DnContainer *container);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DnContainer, dn_container_clear)

typedef enum {
    DN_PIXELS_DAMAGED,
    DN_PIXELS_UNCHECKED, /* Only a decoder could tell. */
    DN_PIXELS_SOUND,
} DnPixelsState;

/* Goes through all the coded pixels. */
DnPixelsState dn_container_check(const DnContainer *container);

/* A result as GIMP exported it, without tags, and what is to go into it. */
typedef struct {
    const DnContainer *bare, *original;
    DnTags *tags; /* The original's, changed to suit the result. */
    bool turned;  /* Its pixels do not lie as in the original's file. */
    int width, height;
    DnParts lost; /* Starts as the original's extras. */
} DnAssembly;

/* The finished file, and in `lost` what it lacks. It is not for a TIFF. */
GBytes *dn_container_assemble(DnAssembly *assembly);

#endif
