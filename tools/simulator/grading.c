#include "tools/simulator/grading.h"

#include <stdlib.h>

#include "tools/simulator/imaging.h"
#include "tools/simulator/regions.h"

enum {
    CURVE_STEPS = 64,
};

/* Each channel's stops, of which the highest is 0. */
static void draw_lamp(float depth, float stops[3], Random *random)
{
    for (int c = 0; c < 3; c++)
        stops[c] = random_between(random, -1, 1);
    const float high = fmaxf(fmaxf(stops[0], stops[1]), stops[2]);
    for (int c = 0; c < 3; c++)
        stops[c] = depth * fmaxf(stops[c] - high, -1);
}

void grading_light(const Camera *camera, Picture *scene, Random random)
{
    if (camera->light_colour == 0 && camera->light_variety == 0)
        return;
    float lamps[2][3];
    draw_lamp(camera->light_colour, lamps[0], &random);
    draw_lamp(camera->light_colour, lamps[1], &random);
    const float shade = camera->light_variety * random_between(&random, 0, 3);
    const float paleness = fminf(random_between(&random, 0, 0.3F) * camera->light_colour, 1);
    Picture *const field =
        regions_field(scene->width, scene->height, random_log_between(&random, 25, 120), &random);
    for (size_t i = 0; i < picture_length(field); i++) {
        float *const pixel = scene->pixels + 3 * i;
        const float second = dn_clamp(0.5F + field->pixels[i], 0, 1);
        const float grey = (pixel[0] + pixel[1] + pixel[2]) / 3;
        for (int c = 0; c < 3; c++) {
            const float stops =
                lamps[0][c] +
                second * (camera->light_variety * (lamps[1][c] - lamps[0][c]) - shade);
            pixel[c] = dn_push(pixel[c] + paleness * (grey - pixel[c]), exp2f(stops));
        }
    }
    free(field);
}

/* Grey stays grey. */
static void draw_matrix(const Camera *camera, float matrix[3][3], Random *random)
{
    const float green = random_between(random, 0.2F, 0.8F),
                red = random_between(random, 0.2F, 0.9F);
    const float grey[3] = {(1 - green) * red, green, (1 - green) * (1 - red)};
    const float saturation = camera->monochrome > 0 ? 0 : exp2f(camera->saturation);
    const int order = (int)camera->channel_order;
    for (int row = 0; row < 3; row++) {
        const int from = (order + row * (order < 3 ? 1 : 2)) % 3;
        const float mix[2] = {camera->mixing * random_normal(random),
                              camera->mixing * random_normal(random)};
        const float own[3] = {1 - mix[0] - mix[1], mix[0], mix[1]};
        for (int c = 0; c < 3; c++)
            matrix[row][c] = grey[c] + saturation * (own[(c + 3 - from) % 3] - grey[c]);
    }
}

/* Rising curves. The logarithm of a slope is a few cosines, shared by the channels or each one's
 * own. */
static void draw_curves(const Camera *camera, float curves[3][CURVE_STEPS + 1], Random *random)
{
    enum {
        TERMS = 3
    };
    float shared[TERMS];
    for (int k = 0; k < TERMS; k++)
        shared[k] = camera->curves * random_normal(random);
    const float lift = camera->curves * fmaxf(random_between(random, -0.3F, 0.3F), 0);
    for (int c = 0; c < 3; c++) {
        float terms[TERMS];
        for (int k = 0; k < TERMS; k++)
            terms[k] = (shared[k] + camera->toning * random_normal(random)) / (float)(k + 1);
        curves[c][0] = 0;
        for (int i = 0; i < CURVE_STEPS; i++) {
            float slope = 0;
            for (int k = 0; k < TERMS; k++)
                slope += terms[k] * cosf((float)(DN_PI * (k + 1) * (i + 0.5) / CURVE_STEPS));
            curves[c][i + 1] = curves[c][i] + expf(slope);
        }
        const float black = lift + camera->toning * random_between(random, 0, 0.2F);
        const float white = 1 - camera->toning * random_between(random, 0, 0.8F);
        const float scale = (white - black) / curves[c][CURVE_STEPS];
        for (int i = 0; i <= CURVE_STEPS; i++)
            curves[c][i] = black + scale * curves[c][i];
    }
}

/* It goes on in a straight line beyond black and white. */
static float through_curve(const float curve[CURVE_STEPS + 1], float value)
{
    const int i = (int)dn_clamp(value * CURVE_STEPS, 0, CURVE_STEPS - 1);
    return curve[i] + (value * CURVE_STEPS - (float)i) * (curve[i + 1] - curve[i]);
}

void grading_apply(const Camera *camera, Picture *picture, Random random)
{
    float matrix[3][3], curves[3][CURVE_STEPS + 1];
    draw_matrix(camera, matrix, &random);
    draw_curves(camera, curves, &random);
    const bool mixes = camera->monochrome > 0 || camera->saturation != 0 || camera->mixing > 0 ||
                       camera->channel_order > 0;
    const bool bends = camera->curves > 0 || camera->toning > 0;
    for (float *p = picture->pixels; p < picture->pixels + picture_length(picture); p += 3) {
        const float in[3] = {p[0], p[1], p[2]};
        for (int c = 0; mixes && c < 3; c++)
            p[c] = matrix[c][0] * in[0] + matrix[c][1] * in[1] + matrix[c][2] * in[2];
        for (int c = 0; bends && c < 3; c++)
            p[c] = through_curve(curves[c], p[c]);
    }
}
