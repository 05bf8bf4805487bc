#include "tools/simulator/imaging.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_TAPS = 129,
};

typedef struct {
    int first, count;
    float weights[MOST_TAPS];
} Taps;

static void normalise(Taps *taps)
{
    float sum = 0;
    for (int i = 0; i < taps->count; i++)
        sum += taps->weights[i];
    for (int i = 0; i < taps->count; i++)
        taps->weights[i] /= sum;
}

static Taps gaussian(float radius)
{
    const int reach = dn_min((int)(3 * radius + 0.7F), MOST_TAPS / 2);
    Taps taps = {-reach, 2 * reach + 1, {1}};
    for (int i = 0; reach > 0 && i < taps.count; i++)
        taps.weights[i] = expf(-(float)((i - reach) * (i - reach)) / (2 * radius * radius));
    normalise(&taps);
    return taps;
}

/* Catmull and Rom's cubic for sample `index` of `to`, widened where that is fewer than `from`. */
static Taps cubic(int index, int from, int to)
{
    const float ratio = (float)from / (float)to, width = dn_clamp(ratio, 1, (MOST_TAPS - 1) / 4.0F);
    const float centre = ((float)index + 0.5F) * ratio - 0.5F;
    Taps taps = {(int)ceilf(centre - 2 * width), (int)(4 * width) + 1, {0}};
    for (int i = 0; i < taps.count; i++) {
        const float t = fabsf((float)(taps.first + i) - centre) / width;
        taps.weights[i] = t < 1   ? (1.5F * t - 2.5F) * t * t + 1
                          : t < 2 ? ((2.5F - 0.5F * t) * t - 4) * t + 2
                                  : 0;
    }
    normalise(&taps);
    return taps;
}

static void add_scaled(float *restrict out, const float *restrict in, float weight, size_t length)
{
    for (size_t k = 0; k < length; k++)
        out[k] += weight * in[k];
}

/* Adds to `out` the rows that `taps` names, counted from row `origin`. */
static void mix_rows(const Picture *in, const Taps *taps, int origin, float *out)
{
    for (int i = 0; i < taps->count; i++)
        add_scaled(out, imaging_at(in, 0, dn_mirror(origin + taps->first + i, in->height)),
                   taps->weights[i], (size_t)in->width * in->channels);
}

Picture *imaging_blur(const Picture *picture, float radius)
{
    const Taps taps = gaussian(radius);
    const int width = picture->width, channels = picture->channels, reach = -taps.first;
    Picture *const blurred = picture_new(width, picture->height, channels);
    Picture *const row = picture_new(width + 2 * reach, 1, channels);
    for (int y = 0; y < picture->height; y++) {
        memset(row->pixels, 0, picture_length(row) * sizeof(float));
        mix_rows(picture, &taps, y, imaging_at(row, reach, 0));
        for (int i = 0; i < 2 * reach; i++) {
            const int x = i < reach ? i : width + i;
            memcpy(imaging_at(row, x, 0), imaging_at(row, reach + dn_mirror(x - reach, width), 0),
                   channels * sizeof(float));
        }
        for (int i = 0; i < taps.count; i++)
            add_scaled(imaging_at(blurred, 0, y), imaging_at(row, i, 0), taps.weights[i],
                       (size_t)width * channels);
    }
    free(row);
    return blurred;
}

/* Resizes the columns, which become the result's rows. */
static Picture *resize_and_transpose(const Picture *picture, int height)
{
    Picture *const turned = picture_new(height, picture->width, picture->channels);
    Picture *const row = picture_new(picture->width, 1, picture->channels);
    for (int y = 0; y < height; y++) {
        const Taps taps = cubic(y, picture->height, height);
        memset(row->pixels, 0, picture_length(row) * sizeof(float));
        mix_rows(picture, &taps, 0, row->pixels);
        for (int x = 0; x < picture->width; x++)
            for (int c = 0; c < picture->channels; c++)
                imaging_at(turned, y, x)[c] = imaging_at(row, x, 0)[c];
    }
    free(row);
    return turned;
}

Picture *imaging_resize(const Picture *picture, int width, int height)
{
    Picture *resized = resize_and_transpose(picture, height);
    imaging_replace(&resized, resize_and_transpose(resized, width));
    return resized;
}

Picture *imaging_noise(int width, int height, int channels, float radius, Random *random)
{
    const Taps taps = gaussian(radius);
    const int reach = -taps.first;
    float deviation = 0;
    for (int i = 0; i < taps.count; i++)
        deviation += taps.weights[i] * taps.weights[i];
    /* With a margin, since a mirrored border would be noisier. */
    Picture *wide = picture_new(width + 2 * reach, height + 2 * reach, channels);
    picture_add_white_noise(wide, DN_LEVELS / deviation, random);
    imaging_replace(&wide, imaging_blur(wide, radius));
    imaging_replace(&wide, picture_crop(wide, (DnRect){reach, reach, width, height}));
    return wide;
}

void imaging_mix(Picture *picture, const Picture *other, float share)
{
    for (size_t i = 0; i < picture_length(picture); i++)
        picture->pixels[i] += share * (other->pixels[i] - picture->pixels[i]);
}

void imaging_sharpen(Picture *picture, float amount, float radius)
{
    if (amount == 0)
        return;
    Picture *const blurred = imaging_blur(picture, radius);
    imaging_mix(picture, blurred, -amount);
    free(blurred);
}

void imaging_to_ycc(Picture *picture)
{
    for (float *p = picture->pixels; p < picture->pixels + picture_length(picture); p += 3) {
        const float luma = 0.299F * p[0] + 0.587F * p[1] + 0.114F * p[2];
        p[1] = (p[2] - luma) / 1.772F;
        p[2] = (p[0] - luma) / 1.402F;
        p[0] = luma;
    }
}

void imaging_to_rgb(Picture *picture)
{
    for (float *p = picture->pixels; p < picture->pixels + picture_length(picture); p += 3) {
        const float red = 1.402F * p[2], blue = 1.772F * p[1];
        p[1] = p[0] - (0.299F * red + 0.114F * blue) / 0.587F;
        p[2] = p[0] + blue;
        p[0] += red;
    }
}

void imaging_replace(Picture **picture, Picture *successor)
{
    free(*picture);
    *picture = successor;
}
