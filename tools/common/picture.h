/* Pictures in memory, and the core run on them. Needs only libc, so the core's tests use it too. */
#ifndef TOOLS_PICTURE_H
#define TOOLS_PICTURE_H

#include <stddef.h>

#include "core/denoise.h"
#include "tools/common/random.h"

/* Interleaved, with white at 1. With 2 or 4 channels the last is alpha. */
typedef struct {
    int width, height, channels;
    float pixels[];
} Picture;

/* These end the program when memory is short. Release a picture with free(). */
Picture *picture_new(int width, int height, int channels);
Picture *picture_copy(const Picture *picture);
Picture *picture_grey(const Picture *picture);
/* Mirrors the picture wherever `rect` goes beyond it. */
Picture *picture_crop(const Picture *picture, DnRect rect);

static inline size_t picture_length(const Picture *picture)
{
    return (size_t)picture->width * picture->height * picture->channels;
}

static inline size_t picture_index(const Picture *picture, int x, int y)
{
    return ((size_t)y * picture->width + x) * picture->channels;
}

/* `sigma` is in 8-bit levels. Nothing is clipped. */
void picture_add_white_noise(Picture *picture, double sigma, Random *random);
void picture_clip(Picture *picture);
void picture_round_to_8_bits(Picture *picture);
double picture_psnr(const Picture *a, const Picture *b);

DnLayer picture_layer(const Picture *picture);

/* A job that denoises all of `input` into `output`, which has the same shape. Its profile is white,
 * at the settings' sigma. */
DnJob picture_job(const Picture *input, Picture *output, const DnSettings *settings);

/* Sets the job's profile, map and stripes, as far as its settings need them. With `banding`,
 * release the stripes. */
DnStatus picture_measure(DnJob *job);

/* What the plug-in does: measure if need be, then denoise. `transform` may be NULL. */
DnStatus picture_denoise(const Picture *input, Picture *output, const DnSettings *settings,
                         const DnTransform *transform);

#endif
