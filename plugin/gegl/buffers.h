/* GEGL's buffers as the core sees them: floats on the sRGB curve, with the layer's corner at (0,
 * 0). They are converted as the procedure converts them, since one bit can flip a threshold. */
#ifndef DN_GEGL_BUFFERS_H
#define DN_GEGL_BUFFERS_H

#include <gegl.h>

#include "core/base/layer.h"
#include "host/pixels/pixels.h"

typedef struct {
    GeglRectangle layer;
    const Babl *input_format, *result_format;
    DnPixels *decoder, *encoder;
    GeglBuffer *input; /* Borrowed for a call into the core. */
    GeglBuffer *result;
} DnBuffers;

/* Floats even for an 8-bit layer, so that a later effect has the smooth gradients to work on. */
const Babl *dn_buffers_result_format(const Babl *input_format);

/* The result covers `area`. GEGL swaps it out when its tile cache is full. */
void dn_buffers_init(DnBuffers *buffers, GeglRectangle layer, GeglRectangle area,
                     const Babl *input_format);
void dn_buffers_clear(DnBuffers *buffers);

DnLayer dn_buffers_layer(DnBuffers *buffers);
DnWriteFn dn_buffers_write;

#endif
