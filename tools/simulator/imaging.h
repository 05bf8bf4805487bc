/* The operations on pictures that the simulator's steps are made of. None expects alpha. */
#ifndef TOOLS_IMAGING_H
#define TOOLS_IMAGING_H

#include "tools/common/picture.h"

/* These return a new picture. Borders are mirrored. */
Picture *imaging_blur(const Picture *picture, float radius);
Picture *imaging_resize(const Picture *picture, int width, int height); /* Bicubic. */

/* Gaussian noise of deviation 1, after a blur of `radius`. */
Picture *imaging_noise(int width, int height, int channels, float radius, Random *random);

/* picture += share * (other - picture) */
void imaging_mix(Picture *picture, const Picture *other, float share);
void imaging_sharpen(Picture *picture, float amount, float radius);

/* JPEG's luma and two chromas, with those centred on 0. */
void imaging_to_ycc(Picture *picture);
void imaging_to_rgb(Picture *picture);

/* Frees `*picture`, and puts `successor` in its place. */
void imaging_replace(Picture **picture, Picture *successor);

static inline float *imaging_at(const Picture *picture, int x, int y)
{
    return (float *)picture->pixels + picture_index(picture, x, y);
}

static inline float random_log_between(Random *random, float low, float high)
{
    return expf(random_between(random, logf(low), logf(high)));
}

static inline bool random_chance(Random *random, float probability)
{
    return random_between(random, 0, 1) < probability;
}

#endif
