/* Decodes one page of a TIFF with libtiff.
 *
 * GIMP's loader misreads several layouts, passes over damage, and makes one image of all pages. */
#ifndef DN_DECODERS_TIFF_H
#define DN_DECODERS_TIFF_H

#include <gio/gio.h>
#include <stdbool.h>
#include <stdint.h>

#include "core/base/layer.h"

typedef enum {
    DN_EXTRA_NONE,
    DN_EXTRA_UNSPECIFIED,
    DN_EXTRA_ASSOCIATED, /* Alpha, by which the colours are multiplied. */
    DN_EXTRA_UNASSOCIATED,
} DnExtraSample;

/* Of the pixels that it gives. */
typedef struct {
    int width, height;
    int colours; /* 1, 3, or 4 for CMYK. */
    DnExtraSample extra;
    int bytes; /* Of a sample. Fewer bits are scaled up to fill them. */
    bool floats;
    bool white_is_zero;
    double across, down; /* Pixels to the inch, or 0. */
} DnTiffLayout;

typedef struct DnTiffDecoder DnTiffDecoder;

/* For the page whose IFD is at `offset`. NULL for one that is damaged, or no photograph's. */
DnTiffDecoder *dn_tiff_decoder_new(GFile *file, uint64_t offset, DnTiffLayout *layout,
                                   GError **error);
void dn_tiff_decoder_free(DnTiffDecoder *decoder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DnTiffDecoder, dn_tiff_decoder_free)

/* Takes a strip or a tile, whose samples are interleaved, and in this processor's byte order. */
typedef void DnTakeBlockFn(void *user, DnRect block, const void *pixels, size_t stride);

bool dn_tiff_decode(DnTiffDecoder *decoder, DnTakeBlockFn *take, void *user, GError **error);

#endif
