#include "tests/core/scenes.h"

#include <stdlib.h>

#include "core/noise/measure.h"
#include "tests/core/check.h"

Picture *scene_flat(int width, int height, int channels, float value)
{
    Picture *const picture = picture_new(width, height, channels);
    for (size_t i = 0; i < picture_length(picture); i++)
        picture->pixels[i] = (int)(i % channels) < colours_of(picture) ? value : 1;
    return picture;
}

Picture *scene_discs(int width, int height, int channels, Random *random)
{
    Picture *const picture = scene_flat(width, height, channels, 0);
    for (int disc = 0; disc < 3 + width * height / 3000; disc++) {
        const float cx = random_between(random, 0, (float)width);
        const float cy = random_between(random, 0, (float)height);
        const float radius = disc ? random_between(random, 5, 28) : (float)(width + height);
        const float grey = random_between(random, 0.3F, 0.7F);
        float colour[3];
        for (int c = 0; c < 3; c++)
            colour[c] = grey + random_between(random, -0.1F, 0.1F);
        for (int y = dn_max(0, cy - radius - 1); y < dn_min(height, cy + radius + 2); y++)
            for (int x = dn_max(0, cx - radius - 1); x < dn_min(width, cx + radius + 2); x++) {
                const float dx = (float)x - cx, dy = (float)y - cy;
                const float cover = dn_clamp((radius - hypotf(dx, dy)) / 1.5F, 0, 1);
                for (int c = 0; c < colours_of(picture); c++)
                    pixel(picture, x, y)[c] +=
                        cover * (colour[c] + 0.05F * dx / radius - pixel(picture, x, y)[c]);
            }
    }
    return picture;
}

/* Unit noise after `rounds` of the filter 1 2 1 in each direction. */
static Picture *blurred_noise(int width, int height, int rounds, Random *random)
{
    Picture *noise = picture_new(width + 2 * rounds, height + 2 * rounds, 1);
    picture_add_white_noise(noise, DN_LEVELS, random);
    for (int pass = 0; pass < 2 * rounds; pass++) {
        const int dx = pass % 2, dy = 1 - dx;
        Picture *const next = picture_new(noise->width - 2 * dx, noise->height - 2 * dy, 1);
        for (int y = 0; y < next->height; y++)
            for (int x = 0; x < next->width; x++)
                *pixel(next, x, y) = (*pixel(noise, x, y) + 2 * *pixel(noise, x + dx, y + dy) +
                                      *pixel(noise, x + 2 * dx, y + 2 * dy)) /
                                     4;
        free(noise);
        noise = next;
    }
    double deviation = 1; /* The central binomial coefficient of 4 * rounds, over 2^(4 * rounds). */
    for (int i = 1; i <= 2 * rounds; i++)
        deviation *= (2.0 * i - 1) / (2 * i);
    for (size_t i = 0; i < picture_length(noise); i++)
        noise->pixels[i] /= (float)deviation;
    return noise;
}

void add_camera_noise(Picture *picture, double sigma, Random *random)
{
    const int width = picture->width, height = picture->height;
    const bool grey = colours_of(picture) == 1;
    Picture *const fine = blurred_noise(width, height, 1, random);
    for (int c = 0; c < colours_of(picture); c++) {
        Picture *const coarse = blurred_noise(width, height, 6, random);
        for (int y = 0; y < height; y++)
            for (int x = 0; x < width; x++)
                pixel(picture, x, y)[c] +=
                    (float)sigma / DN_LEVELS *
                    (grey ? *pixel(fine, x, y)
                          : 0.8F * *pixel(fine, x, y) + 0.6F * *pixel(coarse, x, y));
        free(coarse);
    }
    free(fine);
}

Picture *denoised(const Picture *input, const DnSettings *settings)
{
    Picture *const output = picture_new(input->width, input->height, input->channels);
    const DnStatus status = picture_denoise(input, output, settings, NULL);
    if (status != DN_OK)
        CHECK(status == DN_OK, "%s", dn_status_message(status));
    return output;
}

DnProfile measured(const Picture *input)
{
    const DnLayer layer = picture_layer(input);
    DnProfile profile = {0};
    const DnStatus status = dn_measure(&layer, whole(input), (DnMonitor){0}, &profile);
    if (status != DN_OK)
        CHECK(status == DN_OK, "%s", dn_status_message(status));
    return profile;
}

DnSettings white_settings(double sigma, DnMethod method)
{
    DnSettings settings = dn_settings_default();
    settings.noise_model = DN_NOISE_WHITE;
    settings.sigma = sigma;
    settings.method = method;
    return settings;
}

static double difference(const Picture *a, const Picture *b, DnRect rect, bool largest)
{
    double most = 0, sum = 0;
    for (int y = rect.y; y < rect.y + rect.height; y++)
        for (int x = rect.x; x < rect.x + rect.width; x++)
            for (int c = 0; c < colours_of(a); c++) {
                const double error =
                    DN_LEVELS * fabs((double)pixel(a, x, y)[c] - pixel(b, x, y)[c]);
                most = isnan(error) ? INFINITY : fmax(most, error);
                sum += error * error;
            }
    return largest || isinf(most) ? most : sqrt(sum / rect.width / rect.height / colours_of(a));
}

double largest_difference(const Picture *a, const Picture *b, DnRect rect)
{
    return difference(a, b, rect, true);
}

double rms_difference(const Picture *a, const Picture *b, DnRect rect)
{
    return difference(a, b, rect, false);
}
