/* What JPEG loses, without making a file. */
#ifndef TOOLS_JPEG_H
#define TOOLS_JPEG_H

#include "tools/common/picture.h"

typedef struct {
    float quality;    /* From 1 to 100; 0 only subsamples. */
    int across, down; /* Pixels in one sample of chroma: 1 or 2. */
    int left, top;    /* Of the blocks' grid, which a crop shifts. */
} Jpeg;

/* In place, on RGB. */
void jpeg_compress(Jpeg jpeg, Picture *picture);

#endif
