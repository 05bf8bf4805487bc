#include "tools/simulator/sensor.h"

#include <stdlib.h>

#include "tools/simulator/demosaic.h"
#include "tools/simulator/imaging.h"

static const float mid_grey = 0.18F;

/* What the colour matrix subtracts, for `matrix` 1. Green lies between the others, and overlaps
 * both. */
static const float crosstalk[3][3] = {{0, 0.8F, 0.15F}, {0.25F, 0, 0.4F}, {0.05F, 0.7F, 0}};

typedef struct {
    float at[3][3];
} Matrix;

/* From the sensor's balanced colours to sRGB's. Grey stays grey. */
static Matrix colour_matrix(const Camera *camera)
{
    Matrix m = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            m.at[i][j] -= camera->matrix * crosstalk[i][j];
            m.at[i][i] += camera->matrix * crosstalk[i][j];
        }
    return m;
}

static Matrix inverse(Matrix m)
{
    Matrix out;
    float determinant = 0;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            const float *const a = m.at[(j + 1) % 3], *const b = m.at[(j + 2) % 3];
            out.at[i][j] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
            determinant += j ? 0 : m.at[0][i] * out.at[i][0];
        }
    for (int k = 0; k < 9; k++)
        out.at[k / 3][k % 3] /= determinant;
    return out;
}

static float row_times(const float row[3], const float rgb[3])
{
    return row[0] * rgb[0] + row[1] * rgb[1] + row[2] * rgb[2];
}

static int colour_of_site(const Picture *light, int x, int y, int channel)
{
    return light->channels == 1 ? mosaic_colour(x, y) : dn_min(channel, 2);
}

/* The light is kept balanced, so the gains show in its noise alone. */
Picture *sensor_light(const Camera *camera, const Picture *scene)
{
    const Matrix to_sensor = inverse(colour_matrix(camera));
    Picture *const light = picture_new(scene->width, scene->height,
                                       (Demosaic)camera->demosaic == DEMOSAIC_NONE ? 3 : 1);
    for (int y = 0; y < scene->height; y++)
        for (int x = 0; x < scene->width; x++) {
            float rgb[3];
            for (int c = 0; c < 3; c++)
                rgb[c] = dn_srgb_to_linear(imaging_at(scene, x, y)[c]);
            for (int c = 0; c < light->channels; c++)
                imaging_at(light, x, y)[c] =
                    fmaxf(row_times(to_sensor.at[colour_of_site(light, x, y, c)], rgb), 0);
        }
    return light;
}

/* Exact where they are few, and else by the normal law with their skew. */
float sensor_photon_noise(float mean, Random *random)
{
    if (mean > 4) {
        const float z = random_normal(random);
        return sqrtf(mean) * z + (z * z - 1) / 6;
    }
    const float limit = expf(-mean);
    int count = 0;
    for (float product = random_between(random, 0, 1); product > limit; count++)
        product *= random_between(random, 0, 1);
    return (float)count - mean;
}

Picture *sensor_noise(const Camera *camera, const Picture *light, Random *random)
{
    const float variance = powf(camera->sensor_noise * mid_grey, 2);
    const float photon = fmaxf(variance * (1 - camera->read_share) / mid_grey, 1e-12F);
    const float read = sqrtf(variance * camera->read_share);
    const float gains[3] = {exp2f(camera->red_gain), 1, exp2f(camera->blue_gain)};
    Picture *const noise = picture_copy(light);
    for (int y = 0; y < light->height; y++)
        for (int x = 0; x < light->width; x++)
            for (int c = 0; c < light->channels; c++) {
                const float gain = gains[colour_of_site(light, x, y, c)];
                float *const value = imaging_at(noise, x, y) + c;
                const float shot = photon * sensor_photon_noise(*value / (gain * photon), random);
                const float tail = random_chance(random, camera->read_tails) ? 3 : 1;
                const bool green = light->channels == 1 && mosaic_colour(x, y) == 1;
                const float imbalance =
                    green ? camera->green_imbalance * ((float)(y % 2) - 0.5F) : 0;
                *value = gain * (shot + tail * read * random_normal(random)) + imbalance * *value;
            }
    return noise;
}

void sensor_stick(const Camera *camera, const Picture *light, Picture *noise, Random random)
{
    const int sites = (int)picture_length(light);
    for (int left = (int)(camera->stuck_sites * (float)sites); left > 0; left--) {
        const int site = random_below(&random, sites);
        const float own = light->pixels[site], leak = random_log_between(&random, 0.03F, 3);
        noise->pixels[site] = random_chance(&random, 0.2F) ? -own : fminf(leak, 2 - own);
    }
}

static float tone(const Camera *camera, float linear)
{
    const float value = dn_linear_to_srgb(camera->clips > 0 ? dn_clamp(linear, 0, 1) : linear);
    const float inside = dn_clamp(value, 0, 1);
    return value + camera->contrast * (inside * inside * (3 - 2 * inside) - inside);
}

Picture *sensor_develop(const Camera *camera, const Picture *light, const Picture *noise,
                        float share)
{
    Picture *picture = picture_copy(light);
    for (size_t i = 0; i < picture_length(picture); i++) {
        picture->pixels[i] += share * noise->pixels[i];
        if (camera->clips > 1 && picture->pixels[i] < 0)
            picture->pixels[i] = 0;
    }
    if (light->channels == 1)
        imaging_replace(&picture, demosaic(picture, (Demosaic)camera->demosaic));
    const Matrix to_srgb = colour_matrix(camera);
    for (float *p = picture->pixels; p < picture->pixels + picture_length(picture); p += 3) {
        const float balanced[3] = {p[0], p[1], p[2]};
        for (int c = 0; c < 3; c++)
            p[c] = tone(camera, row_times(to_srgb.at[c], balanced));
    }
    return picture;
}
