/* A page's pixels as a TIFF has them: each one's colours, and then its alpha or its extra channel.
 */
#ifndef DN_TIFF_SAMPLES_H
#define DN_TIFF_SAMPLES_H

#include "plugin/files/page.h"

typedef struct {
    int width, height;
    int colours, count; /* Of a pixel's samples. */
    int bytes;          /* Of a sample. */
    bool floats;
    const Babl *format;
    GeglBuffer *buffer, *extra; /* The second may be NULL. */
} DnSamples;

DnSamples dn_samples_of(const DnPage *page);
void dn_samples_clear(DnSamples *samples);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DnSamples, dn_samples_clear)

size_t dn_samples_row_bytes(const DnSamples *samples);

/* In this processor's byte order. Only the main thread may call it. */
void dn_samples_read(const DnSamples *samples, int top, int rows, uint8_t *out);

/* Into the file's byte order, and whole numbers into their differences from the pixel before. */
void dn_samples_encode(const DnSamples *samples, int rows, bool big_endian, uint8_t *values);

#endif
