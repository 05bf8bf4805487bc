#include "tools/simulator/regions.h"

#include <stdlib.h>

#include "tools/simulator/imaging.h"

typedef enum {
    SHAPE_SIDE,
    SHAPE_BLOBS,
    SHAPE_OVAL,
    SHAPE_RECTANGLE,
    SHAPE_TONES,
    SHAPES,
} Shape;

Picture *regions_field(int width, int height, float radius, Random *random)
{
    Picture *field = imaging_noise((int)((float)width / radius / 2) + 2,
                                   (int)((float)height / radius / 2) + 2, 1, 0, random);
    imaging_replace(&field, imaging_resize(field, width, height));
    return field;
}

/* The region is where this is highest. */
static Picture *draw_heights(const Picture *picture, Shape shape, Random *random)
{
    const int width = picture->width, height = picture->height;
    if (shape == SHAPE_BLOBS)
        return regions_field(width, height, random_log_between(random, 12, 80), random);
    Picture *heights = picture_new(width, height, 1);
    const float angle = random_chance(random, 0.5F) ? (float)(random_below(random, 4) * DN_PI / 2)
                                                    : random_between(random, 0, (float)(2 * DN_PI));
    const float cosine = cosf(angle), sine = sinf(angle),
                sign = random_chance(random, 0.75F) ? 1 : -1;
    const float centre_x = 0.15F * random_normal(random), centre_y = 0.15F * random_normal(random);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++) {
            const float u = 2 * (float)x / (float)width - 1 - centre_x,
                        v = 2 * (float)y / (float)height - 1 - centre_y;
            *imaging_at(heights, x, y) =
                sign * (shape == SHAPE_SIDE        ? u * cosine + v * sine
                        : shape == SHAPE_OVAL      ? sqrtf(u * u + v * v)
                        : shape == SHAPE_RECTANGLE ? fmaxf(fabsf(u), fabsf(v))
                                                   : 3 * imaging_at(picture, x, y)[1]);
        }
    if (shape == SHAPE_TONES)
        imaging_replace(&heights, imaging_blur(heights, 2));
    return heights;
}

Picture *regions_draw(const Picture *picture, float share, Random *random)
{
    enum {
        SAMPLES = 512
    };
    Picture *const region = draw_heights(picture, (Shape)random_below(random, SHAPES), random);
    float samples[SAMPLES];
    for (int i = 0; i < SAMPLES; i++)
        samples[i] = region->pixels[random_below(random, (int)picture_length(region))];
    const float outline = dn_quantile(samples, SAMPLES, 1 - share);
    const float steepness =
        random_chance(random, 0.5F) ? 200 : random_log_between(random, 0.6F, 20);
    for (size_t i = 0; i < picture_length(region); i++)
        region->pixels[i] = dn_clamp(0.5F + steepness * (region->pixels[i] - outline), 0, 1);
    return region;
}

void regions_mix(Picture *picture, const Picture *other, const Picture *region)
{
    for (size_t i = 0; i < picture_length(region); i++)
        for (size_t at = 3 * i; at < 3 * i + 3; at++)
            picture->pixels[at] += region->pixels[i] * (other->pixels[at] - picture->pixels[at]);
}
