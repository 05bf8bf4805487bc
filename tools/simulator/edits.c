#include "tools/simulator/edits.h"

#include <stdlib.h>

#include "tools/simulator/grading.h"
#include "tools/simulator/imaging.h"
#include "tools/simulator/jpeg.h"
#include "tools/simulator/marks.h"
#include "tools/simulator/regions.h"
#include "tools/simulator/scenery.h"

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

static void make_uneven(const Camera *camera, Photograph *photograph, Random *random)
{
    Picture *const region =
        regions_draw(photograph->truth, random_between(random, 0.2F, 0.85F), random);
    for (size_t i = 0; i < picture_length(region); i++)
        region->pixels[i] = 1 - exp2f(-camera->uneven * region->pixels[i]);
    regions_mix(photograph->noisy, photograph->truth, region);
    free(region);
}

/* Something from elsewhere: a colour, a wash, or a drawing. */
static Picture *draw_cover(int width, int height, Random *random)
{
    const int kind = random_below(random, 4);
    Picture *cover = kind == 0 ? scenery_generate(width, height, random) : picture_new(2, 2, 3);
    if (kind > 0) {
        const float grey = dn_clamp(random_between(random, -0.3F, 1.4F), 0, 1);
        const float colourfulness =
            random_chance(random, 0.5F) ? 0 : random_log_between(random, 0.02F, 0.5F);
        for (size_t i = 0; i < picture_length(cover); i++)
            cover->pixels[i] = i >= 3 && kind > 1 ? cover->pixels[i % 3]
                                                  : grey + colourfulness * random_normal(random);
        imaging_replace(&cover, imaging_resize(cover, width, height));
    }
    if (random_chance(random, 0.4F))
        marks_scatter(cover, width * height / 300, random);
    picture_clip(cover);
    return cover;
}

static void add_cover(const Camera *camera, Photograph *photograph, Random *random)
{
    Picture *const region = regions_draw(photograph->truth, camera->cover, random);
    Picture *const cover = draw_cover(region->width, region->height, random);
    regions_mix(photograph->truth, cover, region);
    if (camera->cover_noise > 0)
        picture_add_white_noise(cover, camera->cover_noise, random);
    regions_mix(photograph->noisy, cover, region);
    free(cover);
    free(region);
}

static void blur_chroma(Picture *picture, float radius)
{
    imaging_to_ycc(picture);
    Picture *const blurred = imaging_blur(picture, radius);
    for (size_t i = 0; i < picture_length(picture); i++)
        picture->pixels[i] = i % 3 ? blurred->pixels[i] : picture->pixels[i];
    imaging_to_rgb(picture);
    free(blurred);
}

static void filter(const Camera *camera, Picture **picture, Random random)
{
    const float scale = exp2f(camera->enlargement);
    if (camera->chroma_blur > 0)
        blur_chroma(*picture, camera->chroma_blur);
    if (camera->enlargement != 0)
        imaging_replace(picture,
                        imaging_resize(*picture,
                                       dn_max((int)lroundf(scale * (float)(*picture)->width), 1),
                                       dn_max((int)lroundf(scale * (float)(*picture)->height), 1)));
    imaging_sharpen(*picture, camera->unsharp_mask, random_log_between(&random, 0.6F, 4));
    grading_apply(camera, *picture, random);
    marks_scatter(*picture, (int)(camera->marks * (float)((*picture)->width * (*picture)->height)),
                  &random);
}

/* With Bayer's matrix of 8 by 8, whose entries interleave the bits of x ^ y and y, reversed. */
static void dither(Picture *picture, float step)
{
    for (size_t i = 0; i < picture_length(picture); i++) {
        const size_t x = i / 3 % picture->width, y = i / 3 / picture->width;
        size_t rank = 0;
        for (int bit = 0; bit < 3; bit++)
            rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
        picture->pixels[i] = step * floorf(picture->pixels[i] / step + ((float)rank + 0.5F) / 64);
    }
}

void edits_apply(const Camera *camera, Photograph *photograph, Random *random)
{
    if (camera->uneven > 0)
        make_uneven(camera, photograph, random);
    filter(camera, &photograph->noisy, random_aside(random, 3));
    filter(camera, &photograph->truth, random_aside(random, 3));
    if (camera->cover > 0)
        add_cover(camera, photograph, random);
    if (camera->saved_quality > 0)
        edits_compress(camera->saved_quality, photograph, random);
    edits_expose(photograph->noisy, camera->exposure);
    edits_expose(photograph->truth, camera->exposure);
    if (camera->dither_step > 0)
        dither(photograph->noisy, camera->dither_step / DN_LEVELS);
    if (camera->rounded > 0) {
        picture_round_to_8_bits(photograph->noisy);
        picture_clip(photograph->truth);
    }
}
