/* The simulator as tools/common/bindings/simulator.py calls it. */
#include "tools/common/bindings/bindings.h"

#include <stdlib.h>

#include "tools/simulator/grain.h"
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

void bind_print(Picture *picture, float ink, uint64_t seed)
{
    Random random = random_stream(seed, 7);
    marks_print(picture, (DnRect){0, 0, picture->width, picture->height},
                (const float[]){ink, ink, ink}, &random);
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
    grain_add(camera, picture, &random);
}

void bind_free(void *memory)
{
    free(memory);
}
