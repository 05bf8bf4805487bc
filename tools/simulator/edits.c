#include "tools/simulator/edits.h"

#include <stdlib.h>

#include "tools/simulator/imaging.h"
#include "tools/simulator/jpeg.h"
#include "tools/simulator/marks.h"

static void add_film_grain(const Camera *camera, Picture *picture, int colours, Random *random)
{
    Picture *const noise =
        imaging_noise(picture->width, picture->height, colours + 1, camera->grain_radius, random);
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

void edits_add_grain(const Camera *camera, Picture *picture, Random *random)
{
    const int colours = picture->channels < 3 ? 1 : 3;
    if (camera->grain > 0)
        add_film_grain(camera, picture, colours, random);
    if (camera->blotches > 0 && colours == 3)
        add_blotches(camera, picture, random);
    if (camera->white > 0)
        add_film_grain(&(Camera){.grain = camera->white}, picture, colours, random);
    add_stripes(camera, picture, colours, random_aside(random, 1));
    add_stuck_pixels(camera, picture, colours, random_aside(random, 2));
}

void edits_compress(float quality, Photograph *photograph, Random *random)
{
    Jpeg jpeg = {quality, 1, 1, 0, 0};
    /* 4:2:0 at low qualities, and else that or 4:2:2 or 4:4:4. */
    const int halved = quality < 80 ? 2 : random_below(random, 3);
    jpeg.across += halved > 0;
    jpeg.down += halved > 1;
    jpeg.left = 2 * random_below(random, 4);
    jpeg.top = 2 * random_below(random, 4);
    picture_clip(photograph->noisy);
    jpeg_compress(jpeg, photograph->noisy);
    jpeg.quality = 0;
    jpeg_compress(jpeg, photograph->truth);
}

void edits_expose(Picture *picture, float stops)
{
    const float gain = exp2f(stops);
    for (size_t i = 0; stops != 0 && i < picture_length(picture); i++)
        picture->pixels[i] = dn_push(picture->pixels[i], gain);
}

/* From 0 to 1, how much of the weakening applies at (x, y), which run from -1 to 1. */
static float weakening(Unevenness shape, float x, float y, float angle, float offset)
{
    const float along = x * cosf(angle) + y * sinf(angle) - offset;
    switch (shape) {
    case UNEVEN_SEAM:
        return dn_clamp(along * 30, 0, 1);
    case UNEVEN_SLOPE:
        return dn_clamp(along / 2 + 0.5F, 0, 1);
    case UNEVEN_VIGNETTE:
        return dn_clamp(1 - (x * x + y * y) / 1.5F, 0, 1);
    default:
        return dn_clamp(6 * (hypotf(x - offset * cosf(angle), y - offset * sinf(angle)) - 0.5F), 0,
                        1);
    }
}

static void make_uneven(const Camera *camera, Photograph *photograph, Random *random)
{
    const float angle = random_between(random, 0, (float)(2 * DN_PI));
    const float offset = random_between(random, -0.5F, 0.5F);
    const Picture *const truth = photograph->truth;
    for (int y = 0; y < truth->height; y++)
        for (int x = 0; x < truth->width; x++) {
            const float share = exp2f(
                -camera->uneven *
                weakening((Unevenness)camera->uneven_shape, 2 * (float)x / (float)truth->width - 1,
                          2 * (float)y / (float)truth->height - 1, angle, offset));
            float *const noisy = imaging_at(photograph->noisy, x, y);
            for (int c = 0; c < 3; c++)
                noisy[c] += (1 - share) * (imaging_at(truth, x, y)[c] - noisy[c]);
        }
}

static void make_monochrome(Picture *picture, float green, float toning)
{
    for (float *p = picture->pixels; p < picture->pixels + picture_length(picture); p += 3) {
        const float grey = green * p[1] + (1 - green) * (0.6F * p[0] + 0.4F * p[2]);
        for (int c = 0; c < 3; c++)
            p[c] = grey * (1 + toning * (float)(1 - c));
    }
}

static void add_border(const Camera *camera, Photograph *photograph, Random *random)
{
    const int width = photograph->truth->width, height = photograph->truth->height;
    const int wide = (int)(camera->border * (float)dn_min(width, height));
    const int left = random_chance(random, 0.7F) ? wide : 0,
              top = left && random_chance(random, 0.3F) ? 0 : wide;
    const float grey = random_chance(random, 0.6F) ? random_between(random, 0.75F, 1.05F)
                                                   : random_between(random, -0.1F, 0.7F);
    const float tint = random_between(random, -0.02F, 0.04F);
    Picture *const page = picture_new(width, height, 3);
    for (size_t i = 0; i < picture_length(page); i++)
        page->pixels[i] = dn_clamp(grey * (1 - tint * (float)(i % 3)), 0, 1);
    const float ink = grey > 0.5F ? 0.1F : 0.9F;
    marks_print(page, (DnRect){left, height - wide, width - 2 * left, wide},
                (const float[]){ink, ink, ink}, random);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++) {
            const bool inside = x >= left && x < width - left && y >= top && y < height - top;
            for (int c = 0; !inside && c < 3; c++) {
                imaging_at(photograph->truth, x, y)[c] = imaging_at(page, x, y)[c];
                imaging_at(photograph->noisy, x, y)[c] =
                    imaging_at(page, x, y)[c] +
                    camera->border_noise / DN_LEVELS * random_normal(random);
            }
        }
    free(page);
}

void edits_apply(const Camera *camera, Photograph *photograph, Random *random)
{
    if (camera->uneven > 0)
        make_uneven(camera, photograph, random);
    const float scale = exp2f(camera->enlargement), radius = random_between(random, 0.6F, 2);
    const float green = random_between(random, 0.3F, 0.8F),
                toning = random_between(random, -0.05F, 0.2F);
    Picture **const both[] = {&photograph->noisy, &photograph->truth};
    for (int i = 0; i < 2; i++) {
        Picture **const picture = both[i];
        if (camera->enlargement != 0)
            imaging_replace(
                picture,
                imaging_resize(*picture, dn_max((int)lroundf(scale * (float)(*picture)->width), 1),
                               dn_max((int)lroundf(scale * (float)(*picture)->height), 1)));
        imaging_sharpen(*picture, camera->unsharp_mask, radius);
        if (camera->monochrome > 0)
            make_monochrome(*picture, green, camera->monochrome > 1 ? toning : 0);
    }
    if (camera->border > 0)
        add_border(camera, photograph, random);
    if (camera->saved_quality > 0)
        edits_compress(camera->saved_quality, photograph, random);
    edits_expose(photograph->noisy, camera->exposure);
    edits_expose(photograph->truth, camera->exposure);
    if (camera->rounded > 0) {
        picture_round_to_8_bits(photograph->noisy);
        picture_clip(photograph->truth);
    }
}
