/* babl's names for the layouts of pixels. Each result is in the colour space of its argument. */
#ifndef DN_FORMATS_H
#define DN_FORMATS_H

#include <babl/babl.h>

#include "core/base/layer.h"
#include <stdbool.h>

/* `format` with another type, such as "float" or "u8". */
const Babl *dn_format_with_type(const Babl *format, const char *type);

/* Floats on the sRGB curve, as the core takes them. */
const Babl *dn_format_perceptual(const Babl *format, int colours, bool alpha);

/* Floats in linear light, with alpha. */
const Babl *dn_format_linear(const Babl *format, int colours);

/* `format` itself if it is plain grey or RGB, and else one that is. It may be NULL. */
const Babl *dn_format_plain(const Babl *format);

/* A layer whose pixels are stored in `format`. */
DnLayer dn_format_layer(const Babl *format, int width, int height, DnReadFn *read, void *user);

#endif
