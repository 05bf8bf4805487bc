/* The values of a TIFF's tags that reading and writing both need. */
#ifndef DN_TIFF_H
#define DN_TIFF_H

typedef enum {
    DN_PHOTOMETRIC_WHITE_IS_0 = 0,
    DN_PHOTOMETRIC_BLACK_IS_0 = 1,
    DN_PHOTOMETRIC_RGB = 2,
    DN_PHOTOMETRIC_PALETTE = 3,
    DN_PHOTOMETRIC_CMYK = 5,
    DN_PHOTOMETRIC_YCBCR = 6,
    DN_PHOTOMETRIC_MOSAIC = 32803,
    DN_PHOTOMETRIC_LINEAR_RAW = 34892,
} DnPhotometric;

typedef enum {
    DN_COMPRESSION_NONE = 1,
    DN_COMPRESSION_LZW = 5,
    DN_COMPRESSION_OLD_JPEG = 6,
    DN_COMPRESSION_JPEG = 7,
    DN_COMPRESSION_DEFLATE = 8,
    DN_COMPRESSION_PACKBITS = 32773,
    DN_COMPRESSION_OLD_DEFLATE = 32946,
} DnCompression;

typedef enum {
    DN_SAMPLE_UNSPECIFIED = 0,
    DN_SAMPLE_PREMULTIPLIED = 1,
    DN_SAMPLE_ALPHA = 2, /* Not premultiplied. */
} DnExtraSample;

enum {
    DN_PLANES_APART = 2,   /* Of PlanarConfiguration. */
    DN_SIGNED_SAMPLES = 2, /* Of SampleFormat. */
};

#endif
