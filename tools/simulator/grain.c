#include "tools/simulator/grain.h"

#include <stdlib.h>

#include "tools/simulator/imaging.h"
#include "tools/simulator/sensor.h"

static void add_film_grain(const Camera *camera, Picture *picture, int colours, Random *random)
{
    Picture *const noise =
        imaging_noise(picture->width, picture->height, colours + 1, camera->grain_radius, random);
    if (camera->grain_clumping > 0) {
        Picture *const clumps = imaging_noise(picture->width, picture->height, colours + 1,
                                              3 * camera->grain_radius, random);
        for (size_t i = 0; i < picture_length(noise); i++)
            noise->pixels[i] += camera->grain_clumping * clumps->pixels[i];
        free(clumps);
    }
    const float common = sqrtf(camera->grain_grey), own = sqrtf(1 - camera->grain_grey);
    for (size_t i = 0; i < (size_t)picture->width * picture->height; i++) {
        float *const pixel = picture->pixels + i * picture->channels;
        const float *const z = noise->pixels + i * noise->channels;
        for (int c = 0; c < colours; c++) {
            /* The light is about the square of the value. Black is lifted, or its grain would be 0
             * or infinite. */
            const float tilt = camera->grain_tilt == 0
                                   ? 1
                                   : powf((fabsf(pixel[c]) + 0.1F) / 0.6F, 2 * camera->grain_tilt);
            pixel[c] += camera->grain / DN_LEVELS * tilt * (own * z[c] + common * z[colours]);
        }
    }
    free(noise);
}

static void add_blotches(const Camera *camera, Picture *picture, Random *random)
{
    Picture *const noise =
        imaging_noise(picture->width, picture->height, 3, camera->blotch_radius, random);
    for (size_t i = 0; i < picture_length(noise); i += 3)
        noise->pixels[i] = 0;
    imaging_to_rgb(noise);
    for (size_t i = 0; i < picture_length(noise); i++)
        picture->pixels[i / 3 * picture->channels + i % 3] +=
            camera->blotches / DN_LEVELS * noise->pixels[i] / 1.4F;
    free(noise);
}

static void add_stripes(const Camera *camera, Picture *picture, int colours, Random random)
{
    for (int upright = 0; upright < 2; upright++) {
        const float size = (upright ? camera->column_stripes : camera->row_stripes) / DN_LEVELS;
        const int lines = upright ? picture->width : picture->height;
        for (int line = 0; size > 0 && line < lines; line++) {
            const float offset = size * random_normal(&random);
            for (int i = 0; i < (upright ? picture->height : picture->width); i++)
                for (int c = 0; c < colours; c++)
                    imaging_at(picture, upright ? line : i, upright ? i : line)[c] += offset;
        }
    }
}

static void add_interference(const Camera *camera, Picture *picture, int colours, Random random)
{
    const float frequency = (float)(2 * DN_PI) / random_log_between(&random, 2, 9);
    const float angle = random_chance(&random, 0.6F) ? (float)(random_below(&random, 2) * DN_PI / 2)
                                                     : random_between(&random, 0, (float)DN_PI);
    const float across = frequency * cosf(angle), down = frequency * sinf(angle);
    const float tint = random_chance(&random, 0.3F) ? random_normal(&random) : 0;
    for (int y = 0; y < picture->height; y++)
        for (int x = 0; x < picture->width; x++) {
            const float wave =
                camera->interference / DN_LEVELS * cosf(across * (float)x + down * (float)y);
            for (int c = 0; c < colours; c++)
                imaging_at(picture, x, y)[c] +=
                    wave * (1 + tint * (float)(colours > 1 ? c - 1 : 0));
        }
}

/* How much of it the pixel at (dx, dy) from its middle gets. */
static float footprint(int shape, float spread, int dx, int dy)
{
    const int distance = abs(dx) + abs(dy);
    switch (shape) {
    case 0:
        return distance == 0 ? 1 : distance == 1 ? spread : 0;
    case 1:
        return powf(spread, (float)distance);
    case 2:
        return dx >= 0 && dy >= 0 ? 1 : 0;
    default:
        return distance == 0 ? 1 : 0;
    }
}

static void add_stuck_pixels(const Camera *camera, Picture *picture, int colours, Random random)
{
    const int area = picture->width * picture->height;
    for (int left = (int)(camera->stuck_pixels * (float)area); left > 0; left--) {
        const int at = random_below(&random, area), x = at % picture->width,
                  y = at / picture->width;
        const bool all = random_chance(&random, 0.3F), dead = random_chance(&random, 0.25F);
        const int channel = random_below(&random, colours);
        /* Without a colour of its own, a round blob is a star, and a square one a catchlight. */
        const int shape = random_below(&random, 6) * (all && random_chance(&random, 0.85F) ? 3 : 1);
        const float spread = random_between(&random, 0.2F, all ? 0.5F : 0.65F);
        const float depth = fminf(random_between(&random, 0.3F, 2), 1);
        for (int i = 0; i < 9; i++) {
            const int column = x + i % 3 - 1, row = y + i / 3 - 1;
            if (column < 0 || row < 0 || column >= picture->width || row >= picture->height)
                continue;
            const float share =
                depth * footprint(all && shape == 1 ? 0 : shape, spread, column - x, row - y);
            float *const pixel = imaging_at(picture, column, row);
            for (int c = 0; c < colours; c++)
                pixel[c] += all || c == channel ? share * ((dead ? 0.0F : 1.0F) - pixel[c]) : 0;
        }
    }
}

void grain_add(const Camera *camera, Picture *picture, Random *random)
{
    const int colours = picture->channels < 3 ? 1 : 3;
    const float photon = camera->photon / DN_LEVELS;
    for (size_t i = 0; photon > 0 && i < picture_length(picture); i++)
        if ((int)(i % picture->channels) < colours)
            picture->pixels[i] +=
                photon * sensor_photon_noise(fmaxf(picture->pixels[i], 0) / photon, random);
    if (camera->grain > 0)
        add_film_grain(camera, picture, colours, random);
    if (camera->blotches > 0 && colours == 3)
        add_blotches(camera, picture, random);
    if (camera->white > 0)
        add_film_grain(&(Camera){.grain = camera->white}, picture, colours, random);
    add_stripes(camera, picture, colours, random_aside(random, 1));
    if (camera->interference > 0)
        add_interference(camera, picture, colours, random_aside(random, 5));
    add_stuck_pixels(camera, picture, colours, random_aside(random, 2));
}
