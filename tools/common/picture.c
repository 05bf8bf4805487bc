#include "tools/common/picture.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/examine.h"

Picture *picture_new(int width, int height, int channels)
{
    Picture *const picture =
        calloc(1, sizeof *picture + (size_t)width * height * channels * sizeof(float));
    if (!picture) {
        (void)fprintf(stderr, "Not enough memory for a picture of %d x %d.\n", width, height);
        exit(EXIT_FAILURE);
    }
    *picture = (Picture){width, height, channels};
    return picture;
}

Picture *picture_copy(const Picture *picture)
{
    Picture *const copy = picture_new(picture->width, picture->height, picture->channels);
    memcpy(copy->pixels, picture->pixels, picture_length(picture) * sizeof(float));
    return copy;
}

Picture *picture_grey(const Picture *picture)
{
    Picture *const grey = picture_new(picture->width, picture->height, 1);
    for (size_t i = 0; i < picture_length(grey); i++) {
        const float *const pixel = picture->pixels + i * picture->channels;
        grey->pixels[i] = picture->channels < 3 ? pixel[0] : (pixel[0] + pixel[1] + pixel[2]) / 3;
    }
    return grey;
}

Picture *picture_crop(const Picture *picture, DnRect rect)
{
    Picture *const crop = picture_new(rect.width, rect.height, picture->channels);
    for (int y = 0; y < rect.height; y++) {
        const int row = dn_mirror(rect.y + y, picture->height);
        for (int x = 0; x < rect.width; x++) {
            const size_t from = picture_index(picture, dn_mirror(rect.x + x, picture->width), row);
            for (int c = 0; c < picture->channels; c++)
                crop->pixels[picture_index(crop, x, y) + c] = picture->pixels[from + c];
        }
    }
    return crop;
}

void picture_add_white_noise(Picture *picture, double sigma, Random *random)
{
    for (size_t i = 0; i < picture_length(picture); i++)
        picture->pixels[i] += (float)sigma / DN_LEVELS * random_normal(random);
}

void picture_clip(Picture *picture)
{
    for (size_t i = 0; i < picture_length(picture); i++)
        picture->pixels[i] = dn_clamp(picture->pixels[i], 0, 1);
}

void picture_round_to_8_bits(Picture *picture)
{
    for (size_t i = 0; i < picture_length(picture); i++)
        picture->pixels[i] = roundf(dn_clamp(picture->pixels[i], 0, 1) * DN_LEVELS) / DN_LEVELS;
}

double picture_psnr(const Picture *a, const Picture *b)
{
    double sum = 0;
    for (size_t i = 0; i < picture_length(a); i++) {
        const double error = (double)a->pixels[i] - b->pixels[i];
        sum += error * error;
    }
    return -10 * log10(sum / (double)picture_length(a));
}

static bool read_rect(void *user, DnRect rect, float *pixels)
{
    const Picture *const picture = user;
    const size_t row = (size_t)rect.width * picture->channels;
    for (int y = 0; y < rect.height; y++)
        memcpy(pixels + y * row, picture->pixels + picture_index(picture, rect.x, rect.y + y),
               row * sizeof(float));
    return true;
}

static bool write_rect(void *user, DnRect rect, const float *pixels)
{
    Picture *const picture = user;
    const size_t row = (size_t)rect.width * picture->channels;
    for (int y = 0; y < rect.height; y++)
        memcpy(picture->pixels + picture_index(picture, rect.x, rect.y + y), pixels + y * row,
               row * sizeof(float));
    return true;
}

DnLayer picture_layer(const Picture *picture)
{
    return (DnLayer){
        .width = picture->width,
        .height = picture->height,
        .colours = picture->channels < 3 ? 1 : 3,
        .alpha = picture->channels % 2 == 0,
        .read = read_rect,
        .user = (void *)picture,
    };
}

DnJob picture_job(const Picture *input, Picture *output, const DnSettings *settings)
{
    return (DnJob){
        .layer = picture_layer(input),
        .region = {0, 0, input->width, input->height},
        .settings = *settings,
        .profile = dn_profile_white(settings->sigma),
        .write = write_rect,
        .write_user = output,
    };
}

DnStatus picture_measure(DnJob *job)
{
    DnFindings findings;
    const DnStatus status = dn_examine(&job->layer, &job->settings, NULL, job->monitor, &findings);
    dn_job_take_findings(job, &findings);
    return status;
}

DnStatus picture_denoise(const Picture *input, Picture *output, const DnSettings *settings,
                         const DnTransform *transform)
{
    DnJob job = picture_job(input, output, settings);
    job.transform = transform;
    DnStatus status = picture_measure(&job);
    if (status == DN_OK)
        status = dn_denoise(&job);
    dn_stripes_release(&job.stripes);
    return status;
}
