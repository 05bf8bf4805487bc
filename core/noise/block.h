/* What the estimator sees of one block of DN_DCT by DN_DCT pixels.
 * tools/training/networks/estimator.py relies on this order. */
#ifndef DN_BLOCK_H
#define DN_BLOCK_H

#include "core/base/source.h"
#include "core/kernels/kernels.h"
#include "core/noise/gradients.h"

enum {
    /* The lowest bands are measured on the block's surroundings, reduced to a block's size. */
    DN_SURROUND_REDUCTION = 4,
    DN_SURROUND = DN_SURROUND_REDUCTION * DN_DCT,
    DN_SURROUND_BANDS = 5, /* The profile's first five. */
    DN_FINE_BANDS = 10,    /* Its last ten. */
    DN_BLOCK_BANDS = DN_SURROUND_BANDS + DN_FINE_BANDS,
    DN_OCTAVES = 3,
};

/* Amplitudes are in 8-bit levels, and given as half their logarithms. A grey layer is described as
 * RGB with three equal channels would be. */
typedef struct {
    float level;                              /* The mean of the luma's fine bands. */
    float shape[DN_CHANNELS][DN_BLOCK_BANDS]; /* Each band, less `level`. */
    /* How much of a band lies in few coefficients, as edges and patterns do; 0 for noise. */
    float sparseness[DN_CHANNELS][DN_BLOCK_BANDS];
    float correlation[DN_CHANNELS][DN_OCTAVES]; /* With the next channel, doubled. */
    float brightness;
    float skew; /* Of the luma against its neighbours: specks are mostly dark, or mostly light. */
    float darkest_channel, brightest_channel;
    float kurtosis[2];  /* Of the differences between nearby pixels, in luma and v. */
    float patchiness;   /* Between the block's quarters. */
    float direction[2]; /* Horizontal against vertical frequencies, and both against diagonal. */
    float flat, black,
        white;       /* Shares of the pixels that continue their neighbours, or are clipped. */
    float colour[2]; /* The mean's u and v, over its luma. */
    /* In the two finer octaves, the chroma that shading of that colour does not explain, over all
     * of it. A texture is mostly shading, and grain is not. */
    float unshaded[2];
    float tint[2]; /* Of the luma that is described, less video luma's. */
    /* Horizontal against vertical frequencies of the luma, in each octave and in the surroundings.
     * Over many blocks this cancels for noise, but not for grass or for ground that recedes. */
    float upright[DN_OCTAVES + 1];
    DnGradients gradients;
} DnBlock;

enum {
    DN_BLOCK_FEATURES = sizeof(DnBlock) / sizeof(float),
};

typedef struct {
    DnKernels kernels;
    DnDctBasis basis;
    /* Each coefficient's band in the surroundings and in the block; DN_BLOCK_BANDS for none. */
    uint8_t bands[2][DN_DCT_AREA];
    int members[DN_BLOCK_BANDS + 1];
} DnBlockTables;

DnBlockTables dn_block_tables(void);

/* Starts a block from the DN_SURROUND pixels at (x, y), which is the same for all blocks in there.
 */
void dn_block_surround(const DnBlockTables *tables, const DnSource *source, int x, int y,
                       DnBlock *block);

/* Completes it from the pixels at (x, y), which hold no hole. */
void dn_block_describe(const DnBlockTables *tables, const DnSource *source, int x, int y,
                       DnBlock *block);

/* As it would be described with three equal channels of its luma. */
DnBlock dn_block_without_colour(const DnBlock *block);

/* What a block's `colour` is over. On the sRGB curve, shading scales a value's distance from
 * -0.055. */
static inline float dn_block_shading_scale(float luma)
{
    return fmaxf(luma, 0) + 0.055F / DN_ROOT_THIRD;
}

#endif
