#include "tools/training/transform/exposure.h"

#include <glib.h>
#include <stdlib.h>

#include "tools/simulator/camera.h"
#include "tools/simulator/imaging.h"
#include "tools/simulator/scenery.h"

static Picture *luma_of(const Picture *rgb)
{
    Picture *const luma = picture_new(rgb->width, rgb->height, 1);
    for (size_t i = 0; i < picture_length(luma); i++)
        luma->pixels[i] = 0.299F * rgb->pixels[3 * i] + 0.587F * rgb->pixels[3 * i + 1] +
                          0.114F * rgb->pixels[3 * i + 2];
    return luma;
}

static float mean_square(const Picture *picture)
{
    double sum = 1e-12;
    for (size_t i = 0; i < picture_length(picture); i++)
        sum += picture->pixels[i] * picture->pixels[i];
    return (float)(sum / (double)picture_length(picture));
}

/* Also takes out the cast, which is another stage's to remove. */
static void make_even(Picture *noise)
{
    const float radius = 8;
    Picture *const cast = imaging_blur(noise, radius);
    Picture *power = picture_copy(noise);
    for (size_t i = 0; i < picture_length(noise); i++) {
        noise->pixels[i] -= cast->pixels[i];
        power->pixels[i] = noise->pixels[i] * noise->pixels[i];
    }
    imaging_replace(&power, imaging_blur(power, radius));
    const float overall = mean_square(noise);
    for (size_t i = 0; i < picture_length(noise); i++)
        noise->pixels[i] *= sqrtf(overall / (power->pixels[i] + 0.02F * overall));
    free(cast);
    free(power);
}

static float product_at(const Picture *noise, int dx, int dy)
{
    float sums[4] = {0};
    for (int y = 0; y + dy < noise->height; y++) {
        const float *const row = imaging_at(noise, 0, y), *const other =
                                                              imaging_at(noise, 0, y + dy) + dx;
        for (int x = dn_max(-dx, 0); x < noise->width - dn_max(dx, 0); x++)
            sums[x % 4] += row[x] * other[x];
    }
    /* Divided by all the pixels, not only those that have a partner, so that no variance is
     * negative. */
    return (sums[0] + sums[1] + sums[2] + sums[3]) / (float)picture_length(noise);
}

Exposure *exposure_new(const Picture *source, int side, Random *random)
{
    static const CameraKind kinds[] = {CAMERA_JPEG, CAMERA_JPEG, CAMERA_RAW, CAMERA_RAW,
                                       CAMERA_GRAIN};
    const Camera camera = camera_draw(kinds[random_below(random, G_N_ELEMENTS(kinds))], random);
    Picture *const scene = scenery_view(source, side, side, 0.6F, random);
    const Photograph photograph = camera_shoot(&camera, scene, random);
    Exposure *const exposure = g_new0(Exposure, 1);
    exposure->truth = luma_of(photograph.truth);
    Picture *const noise = exposure->noise = luma_of(photograph.noisy);
    for (size_t i = 0; i < picture_length(noise); i++)
        noise->pixels[i] -= exposure->truth->pixels[i];
    make_even(noise);
    const float variance = mean_square(noise);
    exposure->sigma = DN_LEVELS * sqrtf(variance);
    for (int dy = 0; dy < DN_PATCH_MAX; dy++)
        for (int dx = 0; dx < DN_PATCH_MAX; dx++) {
            const float share =
                (product_at(noise, dx, dy) + product_at(noise, -dx, dy)) / (4 * variance);
            exposure->correlation[dy][dx] += share;
            exposure->correlation[dx][dy] += share;
        }
    /* A trace of white keeps the thresholds of a picture without noise above 0. */
    exposure->correlation[0][0] += 1e-3F;
    free(scene);
    photograph_free(photograph);
    return exposure;
}

void exposure_free(void *exposure)
{
    free(((Exposure *)exposure)->truth);
    free(((Exposure *)exposure)->noise);
    g_free(exposure);
}

void exposure_covariance(const Exposure *exposure, int size, float *covariance)
{
    for (int k = 0; k < size * size; k++)
        for (int y = 0; y < size; y++)
            for (int x = 0; x < size; x++)
                *covariance++ = exposure->correlation[abs(y - k / size)][abs(x - k % size)];
}
