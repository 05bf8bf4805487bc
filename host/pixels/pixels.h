/* Converts between a drawable's own pixels and the core's floats.
 *
 * babl picks among its conversions by timing them, and they differ in the last bit, which is enough
 * to flip a threshold. So that a picture always gives the same result, the common types and curves
 * are converted here, and babl does the rest. */
#ifndef DN_PIXELS_H
#define DN_PIXELS_H

#include <babl/babl.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Once made it is only read, so any number of threads may use it. */
typedef struct DnPixels DnPixels;

/* `format` is grey or RGB, with straight alpha or none. NULL when memory is short. */
DnPixels *dn_pixels_new(const Babl *format);
void dn_pixels_free(DnPixels *pixels);

void dn_pixels_decode(const DnPixels *pixels, const uint8_t *stored, float *values, size_t count);

/* `original` holds the pixels that `values` were made from. Alpha, and whole pixels that are
 * transparent or not finite, are copied from there and so survive to the last bit. */
void dn_pixels_encode(const DnPixels *pixels, const float *values, const uint8_t *original,
                      uint8_t *stored, size_t count);

#endif
