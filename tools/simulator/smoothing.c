#include "tools/simulator/smoothing.h"

#include <stdlib.h>

#include "tools/simulator/imaging.h"

/* Over 3 by 3 pixels that are `step` apart. */
static Picture *bilateral(const Picture *luma, int step, float level)
{
    const int width = luma->width;
    Picture *const padded = picture_crop(luma, dn_grow((DnRect){0, 0, width, luma->height}, step));
    Picture *const result = picture_copy(luma), *const sums = picture_new(width, 2, 1);
    const float precision = 1 / (level * level);
    for (int y = 0; y < luma->height; y++) {
        float *restrict const steps = sums->pixels, *restrict const weights = steps + width;
        const float *const own = imaging_at(luma, 0, y);
        for (int x = 0; x < width; x++)
            steps[x] = weights[x] = 0;
        for (int i = 0; i < 9; i++) {
            const float *const other = imaging_at(padded, i % 3 * step, y + i / 3 * step);
            for (int x = 0; x < width; x++) {
                const float difference = other[x] - own[x];
                const float size = difference * difference * precision;
                const float weight = 1 / (1 + size * size);
                steps[x] += weight * difference;
                weights[x] += weight;
            }
        }
        for (int x = 0; x < width; x++)
            *imaging_at(result, x, y) += steps[x] / weights[x];
    }
    free(padded);
    free(sums);
    return result;
}

static float median_of(float a, float b, float c)
{
    return a < b ? dn_clamp(c, a, b) : dn_clamp(c, b, a);
}

/* The median of three rows' medians. */
static Picture *median(const Picture *luma)
{
    Picture *const padded =
        picture_crop(luma, dn_grow((DnRect){0, 0, luma->width, luma->height}, 1));
    Picture *const result = picture_copy(luma);
    for (int y = 0; y < luma->height; y++)
        for (int x = 0; x < luma->width; x++) {
            float rows[3];
            for (int i = 0; i < 3; i++) {
                const float *const row = imaging_at(padded, x, y + i);
                rows[i] = median_of(row[0], row[1], row[2]);
            }
            *imaging_at(result, x, y) = median_of(rows[0], rows[1], rows[2]);
        }
    free(padded);
    return result;
}

static Picture *shrink_wavelets(const Picture *luma, int scales, float level)
{
    Picture *const result = picture_copy(luma), *finer = picture_copy(luma);
    for (int scale = 0; scale < scales; scale++) {
        Picture *const coarser = imaging_blur(finer, 0.8F * (float)(1 << scale));
        const float threshold = 0.6F * level * powf(0.4F, (float)scale);
        for (size_t i = 0; i < picture_length(luma); i++) {
            const float detail = finer->pixels[i] - coarser->pixels[i];
            const float size = detail * detail / (threshold * threshold);
            result->pixels[i] -= detail / (1 + size * size);
        }
        imaging_replace(&finer, coarser);
    }
    free(finer);
    return result;
}

Picture *smoothing_apply(LumaFilter filter, const Picture *luma, float radius, float level)
{
    const int rounds = (int)lroundf(radius);
    if (filter == LUMA_WAVELETS)
        return shrink_wavelets(luma, rounds, level);
    Picture *result = picture_copy(luma);
    for (int round = 0; round < rounds; round++)
        imaging_replace(&result,
                        filter == LUMA_MEDIAN
                            ? median(result)
                            : bilateral(result, 1 + round, level * powf(0.45F, (float)round)));
    return result;
}
