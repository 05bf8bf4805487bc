/* What is known of one block of DN_DCT by DN_DCT pixels: its pixels, and its power in each band.
 * tools/common/bindings/core.py mirrors the structure. */
#ifndef DN_BLOCK_H
#define DN_BLOCK_H

#include "core/kernels/kernels.h"

enum {
    DN_BLOCK_BANDS = 10, /* The profile's last ten. */
    DN_OCTAVES = 3,
    DN_PIXEL_VALUES = DN_CHANNELS + 1,
    DN_PIXEL_STEPS = 24, /* Of `pixels`, in a unit. */
};

/* A grey layer is described as RGB with three equal channels would be. */
typedef struct {
    /* The natural logarithm of the amplitude of a coefficient, in 8-bit levels. */
    float bands[DN_CHANNELS][DN_BLOCK_BANDS];
    float correlation[DN_CHANNELS][DN_OCTAVES]; /* With the next channel. */
    float mean[DN_CHANNELS];                    /* The first is the brightness, with white at 1. */
    /* Each channel less its mean, and the luma less its four neighbours' mean. They are divided by
     * the block's own contrast, and companded. */
    int8_t pixels[DN_DCT][DN_DCT][DN_PIXEL_VALUES];
} DnBlock;

typedef struct {
    DnKernels kernels;
    DnDctBasis basis;
    uint8_t bands[DN_DCT_AREA]; /* Of each coefficient; DN_BLOCK_BANDS for none. */
    int members[DN_BLOCK_BANDS + 1];
} DnBlockTables;

DnBlockTables dn_block_tables(void);

/* `planes` are the luma, u and v. They are the means of squares of `reduction` pixels. Each
 * coefficient's square, in 8-bit levels, is added to `power`. */
void dn_block_describe(const DnBlockTables *tables, float planes[DN_CHANNELS][DN_DCT_AREA],
                       int reduction, DnBlock *block, float power[DN_CHANNELS][DN_DCT_AREA]);

/* The mean of the luma's bands. */
float dn_block_level(const DnBlock *block);

#endif
