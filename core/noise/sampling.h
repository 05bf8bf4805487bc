/* Squares from all over a layer: the evidence for its noise. */
#ifndef DN_SAMPLING_H
#define DN_SAMPLING_H

#include "core/noise/block.h"
#include "core/noise/profile.h"

enum {
    DN_SQUARE_ACROSS = 4, /* Blocks along a side. */
    DN_SQUARE_BLOCKS = DN_SQUARE_ACROSS * DN_SQUARE_ACROSS,
    DN_SQUARE = DN_SQUARE_ACROSS * DN_DCT,
    DN_SQUARES_MOST = 384, /* 1.6 megapixels. */
};

/* A block is left out if it holds a hole or does not fit into the area. */
typedef struct {
    int count;
    DnBlock reduced; /* The whole square at a block's size, for the profile's lowest bands. */
    DnBlock blocks[DN_SQUARE_BLOCKS];
    float power[DN_CHANNELS]
               [DN_DCT_AREA]; /* Each coefficient's mean square, in the layer's own channels. */
} DnSquare;

/* The area is a grid of equal cells, each with a square in its middle. */
typedef struct {
    int colours;
    DnEncoding encoding;
    int columns, rows;
    DnSquare *squares;
    int count;        /* Of blocks. */
    float highlights; /* The linear light that the brightest tenth of them reach. */
} DnSampling;

/* Reads from top to bottom. With `encoding` NULL, it takes one that suits the picture. Release the
 * sampling whatever this returns. */
DnStatus dn_sampling(const DnLayer *layer, DnRect area, const DnEncoding *encoding,
                     DnMonitor monitor, DnSampling *sampling);

void dn_sampling_release(DnSampling *sampling);

static inline int dn_sampling_squares(const DnSampling *sampling)
{
    return sampling->columns * sampling->rows;
}

/* As in DnBlock, for a band of the profile. */
static inline float dn_square_band(const DnSquare *square, int block, int channel, int band)
{
    const int first = DN_BANDS - DN_BLOCK_BANDS;
    return band < first ? square->reduced.bands[channel][band]
                        : square->blocks[block].bands[channel][band - first];
}

#endif
