#include "tools/simulator/camera.h"

#include <stdlib.h>

#include "tools/simulator/edits.h"
#include "tools/simulator/grading.h"
#include "tools/simulator/grain.h"
#include "tools/simulator/imaging.h"
#include "tools/simulator/processing.h"
#include "tools/simulator/sensor.h"

static float green_noise(Photograph photograph)
{
    const size_t length = picture_length(photograph.truth);
    double sum = 0;
    for (size_t i = 1; i < length; i += 3)
        sum += fabsf(photograph.noisy->pixels[i] - photograph.truth->pixels[i]);
    return (float)(sqrt(DN_PI / 2) * 3 * sum / (double)length);
}

/* A camera smooths noise and faint detail together, so its truth is the mean of many exposures and
 * not a picture without noise. Two with opposite noise stand for them. */
static Picture *mean_exposure(const Camera *camera, const Picture *light, float level,
                              Random *random)
{
    Picture *const noise = sensor_noise(camera, light, random);
    Picture *const first = sensor_develop(camera, light, noise, 1), *const second = sensor_develop(
                                                                        camera, light, noise, -1);
    processing_apply(camera, level, first);
    processing_apply(camera, level, second);
    imaging_mix(first, second, 0.5F);
    free(noise);
    free(second);
    return first;
}

static Photograph expose(const Camera *camera, const Picture *scene, Random *random)
{
    Picture *const light = sensor_light(camera, scene), *const noise =
                                                            sensor_noise(camera, light, random);
    sensor_stick(camera, light, noise, random_aside(random, 1));
    Photograph photograph = {sensor_develop(camera, light, noise, 1),
                             sensor_develop(camera, light, noise, 0)};
    if (camera->chroma_radius > 0 || camera->luma_smoothing > 0 || camera->sharpening > 0 ||
        camera->softness > 0) {
        const float level = green_noise(photograph);
        processing_apply(camera, level, photograph.noisy);
        imaging_replace(&photograph.truth, mean_exposure(camera, light, level, random));
    }
    free(light);
    free(noise);
    return photograph;
}

Photograph camera_shoot(const Camera *camera, const Picture *scene, Random *random)
{
    Picture *const lit = picture_copy(scene);
    grading_light(camera, lit, random_aside(random, 4));
    Photograph photograph = camera->sensor_noise > 0
                                ? expose(camera, lit, random)
                                : (Photograph){picture_copy(lit), picture_copy(lit)};
    free(lit);
    if (camera->quality > 0)
        edits_compress(camera->quality, &photograph, random);
    grain_add(camera, photograph.noisy, random);
    edits_apply(camera, &photograph, random);
    return photograph;
}

void photograph_free(Photograph photograph)
{
    free(photograph.noisy);
    free(photograph.truth);
}
