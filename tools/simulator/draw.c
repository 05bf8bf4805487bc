/* Random cameras. The ranges are wide enough to hold the real ones that `tools/learn compare` shows
 * beside them. */
#include "tools/simulator/camera.h"
#include "tools/simulator/imaging.h"

/* 0, or with `probability` a value whose logarithm is uniform. */
static float maybe(Random *random, float probability, float low, float high)
{
    return random_chance(random, probability) ? random_log_between(random, low, high) : 0;
}

static void draw_sensor(Camera *camera, Random *random)
{
    camera->sensor_noise = random_log_between(random, 0.015F, 0.5F);
    camera->read_share = random_log_between(random, 0.001F, 0.25F);
    camera->read_tails = maybe(random, 0.4F, 0.002F, 0.05F);
    const float warmth = random_between(random, -0.6F, 0.6F);
    camera->red_gain = random_between(random, 0.6F, 1.1F) - warmth;
    camera->blue_gain = random_between(random, 0.6F, 1.1F) + warmth;
    camera->demosaic = (float)dn_min(1 + random_below(random, DEMOSAICS), DEMOSAIC_DIRECTIONAL);
    if (random_chance(random, 0.06F))
        camera->demosaic = DEMOSAIC_NONE;
    camera->matrix = random_between(random, 0.1F, 1.1F);
    camera->contrast = maybe(random, 0.6F, 0.15F, 0.8F);
    camera->clips = (float)((int)random_chance(random, 0.85F) * (1 + random_below(random, 2)));
    camera->rounded = camera->clips > 0 && random_chance(random, 0.6F);
}

static void draw_processing(Camera *camera, Random *random)
{
    camera->sensor_noise = random_log_between(random, 0.02F, 0.22F);
    camera->read_share = random_log_between(random, 0.001F, 0.08F);
    camera->clips = 1;
    camera->luma_smoothing = random_chance(random, 0.75F) ? random_between(random, 0.1F, 0.9F) : 0;
    camera->luma_radius = random_log_between(random, 1, 3.5F);
    camera->chroma_radius = random_log_between(random, 1, 4.5F);
    camera->chroma_kept = random_between(random, 0, 0.6F);
    camera->edge_level = random_log_between(random, 1.1F, 2.6F);
    camera->softness = random_between(random, 0.3F, 0.8F);
    camera->sharpening = maybe(random, 0.8F, 0.2F, 1.2F);
    camera->sharpening_radius = random_between(random, 0.8F, 1.6F);
    camera->quality = random_chance(random, 0.85F) ? 100 - random_log_between(random, 1.5F, 14) : 0;
    camera->saved_quality = random_chance(random, 0.25F) ? random_between(random, 68, 92) : 0;
    camera->rounded = 1;
}

static void draw_phone(Camera *camera, Random *random)
{
    draw_processing(camera, random);
    camera->sensor_noise = random_log_between(random, 0.04F, 0.45F);
    camera->green_imbalance = maybe(random, 0.1F, 0.01F, 0.06F);
    camera->luma_filter = (float)(1 + random_below(random, LUMA_FILTERS - 1));
    camera->luma_smoothing = fminf(random_between(random, 0.5F, 1.2F), 1);
    camera->edge_level = random_log_between(random, 0.7F, 2.6F);
    camera->chroma_radius = random_log_between(random, 1.5F, 7);
    camera->chroma_kept = maybe(random, 0.5F, 0.03F, 0.4F);
    camera->softness = random_between(random, 0.3F, 1);
    camera->sharpening = maybe(random, 0.9F, 0.4F, 3);
    camera->sharpening_radius = random_log_between(random, 0.7F, 2.2F);
    camera->coring = maybe(random, 0.5F, 0.03F, 0.3F);
}

static void draw_grain(Camera *camera, Random *random)
{
    camera->grain = random_log_between(random, 0.8F, 25);
    camera->grain_radius = random_log_between(random, 0.3F, 1.1F);
    camera->grain_grey = dn_clamp(random_between(random, -0.7F, 1.6F), 0, 1);
    camera->grain_clumping = maybe(random, 0.35F, 0.1F, 0.6F);
    camera->grain_tilt = random_chance(random, 0.4F) ? random_between(random, -0.3F, 0.4F) : 0;
    camera->white = camera->grain * maybe(random, 0.2F, 0.05F, 0.7F);
    camera->rounded = random_chance(random, 0.5F);
}

Camera camera_draw(CameraKind kind, Random *random)
{
    Camera camera = {0};
    if (kind == CAMERA_RAW || kind == CAMERA_JPEG || kind == CAMERA_PHONE)
        draw_sensor(&camera, random);
    if (kind == CAMERA_JPEG)
        draw_processing(&camera, random);
    if (kind == CAMERA_PHONE)
        draw_phone(&camera, random);
    if (kind == CAMERA_PHOTONS) {
        camera.photon = random_log_between(random, 0.3F, 25);
        camera.white = camera.photon * maybe(random, 0.5F, 0.05F, 1);
        camera.rounded = random_chance(random, 0.6F);
    }
    if (kind == CAMERA_GRAIN)
        draw_grain(&camera, random);
    if (kind == CAMERA_WHITE)
        camera.white =
            sqrtf(random_log_between(random, 1.5F, 55) * random_between(random, 1.5F, 55));
    if (kind == CAMERA_WHITE || kind == CAMERA_CLEAN)
        camera.rounded = random_chance(random, kind == CAMERA_CLEAN ? 0.8F : 0.4F);
    return camera;
}

static void draw_colours(Camera *camera, Random *random)
{
    camera->light_colour = maybe(random, 0.3F, 0.7F, 12);
    camera->light_variety = maybe(random, camera->light_colour > 0 ? 0.45F : 0.1F, 0.5F, 1);
    camera->saturation = random_chance(random, 0.2F) ? random_between(random, -1.5F, 1.5F) : 0;
    camera->mixing = maybe(random, 0.08F, 0.05F, 0.4F);
    camera->channel_order = random_chance(random, 0.12F) ? (float)random_below(random, 6) : 0;
    camera->monochrome = random_chance(random, camera->white > 0 ? 0.3F : 0.17F);
    camera->curves = maybe(random, 0.25F, 0.15F, 0.6F);
    camera->toning = maybe(random, camera->monochrome > 0 ? 0.5F : 0.12F, 0.03F, 0.5F);
}

void camera_draw_edits(Camera *camera, Random *random)
{
    draw_colours(camera, random);
    /* A sensor's noise at mid-grey is about 55 levels times its share of the signal. */
    const float noise = 55 * camera->sensor_noise + camera->grain + camera->white;
    camera->blotches = noise * maybe(random, camera->grain > 0 ? 0.3F : 0.08F, 0.1F, 0.6F);
    camera->blotch_radius = random_log_between(random, 2, 8);
    camera->uneven = maybe(random, 0.17F, 0.5F, 2.5F);
    camera->chroma_blur = maybe(random, camera->chroma_radius > 0 ? 0 : 0.22F, 0.7F, 4);
    if (random_chance(random, 0.2F))
        camera->enlargement = random_chance(random, 0.65F) ? random_between(random, 0.2F, 1.7F)
                                                           : random_between(random, -1, -0.2F);
    camera->unsharp_mask = maybe(random, 0.12F, 0.3F, 1.5F);
    camera->marks = maybe(random, 0.15F, 3e-5F, 2e-3F);
    camera->cover = maybe(random, 0.12F, 0.1F, 0.7F);
    camera->cover_noise = maybe(random, 0.4F, 0.3F, 1.5F);
    if (camera->saved_quality == 0 && random_chance(random, 0.28F))
        camera->saved_quality = 101 - random_log_between(random, 4, 92);
    camera->rounded = camera->rounded > 0 || camera->saved_quality > 0;
    if (random_chance(random, 0.12F))
        camera->exposure =
            camera->rounded > 0 ? random_between(random, -3, 0.5F) : random_between(random, -8, 5);
    /* An 8-bit file may be scaled at a higher precision. */
    if (camera->enlargement != 0 && random_chance(random, 0.4F))
        camera->rounded = 0;
    camera->row_stripes = noise * maybe(random, 0.04F, 0.05F, 0.4F);
    camera->column_stripes = noise * maybe(random, 0.04F, 0.05F, 0.4F);
}
