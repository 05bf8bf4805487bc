/* Generated pictures and noise, and ways to compare them. */
#ifndef TESTS_SCENES_H
#define TESTS_SCENES_H

#include "core/noise/measure.h"
#include "tools/common/picture.h"

/* Shaded discs on a slope: edges in every direction, and flat areas. Opaque if it has alpha. */
Picture *scene_discs(int width, int height, int channels, Random *random);
Picture *scene_flat(int width, int height, int channels, float value);

/* Noise that is blurred as demosaicing blurs it, with blotches in the chroma. `sigma`, in 8-bit
 * levels, is its deviation in each channel. */
void add_camera_noise(Picture *picture, double sigma, Random *random);

/* A new picture, as the plug-in gives it. A failure fails the running test. */
Picture *denoised(const Picture *input, const DnSettings *settings);
DnMeasurement measurement_of(const Picture *input);
DnProfile measured(const Picture *input);

DnSettings white_settings(double sigma, DnMethod method);

/* Both in 8-bit levels, over the colour channels in `rect`. NaN counts as infinitely different. */
double largest_difference(const Picture *a, const Picture *b, DnRect rect);
double rms_difference(const Picture *a, const Picture *b, DnRect rect);

/* For a DnScratch. */
static inline bool never_stop(void *user)
{
    (void)user;
    return false;
}

static inline DnRect whole(const Picture *picture)
{
    return (DnRect){0, 0, picture->width, picture->height};
}

static inline float *pixel(const Picture *picture, int x, int y)
{
    return (float *)picture->pixels + picture_index(picture, x, y);
}

static inline int colours_of(const Picture *picture)
{
    return picture->channels < 3 ? 1 : 3;
}

#endif
