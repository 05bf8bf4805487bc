#include "tests/core/scenes.h"

#include <stdlib.h>

#include "tests/core/check.h"
#include "tools/simulator/grain.h"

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

void add_camera_noise(Picture *picture, double sigma, Random *random)
{
    /* The blotches have 0.83 of their nominal deviation, over R, G and B. */
    const float blotchy = colours_of(picture) == 1 ? 0 : 0.6F;
    const Camera camera = {.grain = (float)sigma * sqrtf(1 - blotchy * blotchy),
                           .grain_radius = 0.75F,
                           .grain_grey = 0.8F,
                           .blotches = (float)sigma * blotchy / 0.83F,
                           .blotch_radius = 2};
    grain_add(&camera, picture, random);
}

Picture *denoised(const Picture *input, const DnSettings *settings)
{
    Picture *const output = picture_new(input->width, input->height, input->channels);
    const DnStatus status = picture_denoise(input, output, settings, NULL);
    if (status != DN_OK)
        CHECK(status == DN_OK, "%s", dn_status_message(status));
    return output;
}

DnMeasurement measurement_of(const Picture *input)
{
    const DnLayer layer = picture_layer(input);
    DnMeasurement measurement;
    const DnStatus status = dn_measure(&layer, (DnMonitor){0}, &measurement);
    if (status != DN_OK)
        CHECK(status == DN_OK, "%s", dn_status_message(status));
    return measurement;
}

DnProfile measured(const Picture *input)
{
    return measurement_of(input).profile;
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
