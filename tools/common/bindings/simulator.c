/* The simulator as tools/common/bindings/simulator.py calls it. */
#include "tools/common/bindings/bindings.h"

#include <stdlib.h>

#include "tools/simulator/imaging.h"
#include "tools/simulator/marks.h"

const char *bind_camera_settings(void)
{
#define CAMERA_NAME(name) #name " "
    return CAMERA_SETTINGS(CAMERA_NAME);
#undef CAMERA_NAME
}

void bind_draw(int kind, bool edited, uint64_t seed, Camera *camera)
{
    Random random = random_stream(seed, 1);
    *camera = camera_draw((CameraKind)kind, &random);
    if (edited)
        camera_draw_edits(camera, &random);
}

Picture *bind_view(const Picture *source, int width, int height, float softness, uint64_t seed)
{
    Random random = random_stream(seed, 2);
    return scenery_view(source, width, height, softness, &random);
}

Picture *bind_foliage(int width, int height, uint64_t seed)
{
    Random random = random_stream(seed, 6);
    return scenery_foliage(width, height, &random);
}

Picture *bind_berries(int width, int height, int count, uint64_t seed)
{
    Random random = random_stream(seed, 7);
    Picture *berries = picture_new(width, height, 3);
    marks_berries(berries, count, &random);
    imaging_replace(&berries, imaging_blur(berries, random_between(&random, 0.3F, 1)));
    return berries;
}

Photograph bind_shoot(const Camera *camera, const Picture *scene, uint64_t seed)
{
    Random random = random_stream(seed, 3);
    return camera_shoot(camera, scene, &random);
}

Photograph bind_edit(const Camera *camera, const Picture *noisy, const Picture *truth,
                     uint64_t seed)
{
    Random random = random_stream(seed, 5);
    Photograph photograph = {picture_copy(noisy), picture_copy(truth)};
    edits_apply(camera, &photograph, &random);
    return photograph;
}

void bind_add_grain(const Camera *camera, Picture *picture, uint64_t seed)
{
    Random random = random_stream(seed, 4);
    edits_add_grain(camera, picture, &random);
}

void bind_free(void *memory)
{
    free(memory);
}
