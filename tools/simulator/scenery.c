#include "tools/simulator/scenery.h"

#include <stdlib.h>

#include "core/base/plane.h"
#include "tools/simulator/imaging.h"
#include "tools/simulator/marks.h"

typedef enum {
    SURFACE_PLAIN,
    SURFACE_ROUGH,
    SURFACE_RIBBED,
    SURFACE_WOVEN,
    SURFACE_DOTTED,
    SURFACES,
} Surface;

typedef struct {
    float x, y, radius, blur;
    float cosine, sine, stretch;
    bool square;
    float colour[3], shading;
    Surface surface;
    float contrast, frequency;
} Object;

/* Noise whose amplitude falls with its frequency, as a rough surface's does. It is not Gaussian,
 * since its contrast varies from place to place. */
static Picture *roughness(int width, int height, Random *random)
{
    Picture *const rough = picture_new(width, height, 1);
    Picture *const contrast = imaging_noise(width, height, 1, 3, random);
    for (int octave = 0; octave < 4; octave++) {
        Picture *const noise = imaging_noise(width, height, 1, 0.6F * (float)(1 << octave), random);
        for (size_t i = 0; i < picture_length(rough); i++)
            rough->pixels[i] +=
                0.4F * noise->pixels[i] * (octave < 2 ? expf(0.5F * contrast->pixels[i]) : 1);
        free(noise);
    }
    free(contrast);
    return rough;
}

static Object draw_object(int width, int height, float radius, Random *random)
{
    Object o = {.radius = radius};
    o.x = random_between(random, 0, (float)width);
    o.y = random_between(random, 0, (float)height);
    o.blur = random_chance(random, 0.25F) ? random_log_between(random, 2, 16) : 1;
    const float angle = random_chance(random, 0.3F) ? 0 : random_between(random, 0, (float)DN_PI);
    o.cosine = cosf(angle);
    o.sine = sinf(angle);
    o.stretch = random_log_between(random, 1, 5);
    o.square = random_chance(random, 0.4F);
    const float grey = random_between(random, 0.08F, 0.85F),
                saturation = random_log_between(random, 0.03F, 0.7F);
    for (int c = 0; c < 3; c++)
        o.colour[c] = grey * (1 + saturation * random_between(random, -1, 0.6F));
    o.shading = random_between(random, -0.3F, 0.3F) / radius;
    o.surface = o.blur > 1 || random_chance(random, 0.3F) ? SURFACE_PLAIN
                                                          : (Surface)random_below(random, SURFACES);
    o.contrast = random_log_between(random, 0.02F, o.surface == SURFACE_ROUGH ? 0.2F : 0.5F);
    o.frequency = (float)(2 * DN_PI) / random_log_between(random, 3, 14);
    return o;
}

static float texture(const Object *o, float u, float v, float rough)
{
    if (o->surface <= SURFACE_ROUGH)
        return o->surface == SURFACE_ROUGH ? rough : 0;
    const float across = sinf(u * o->frequency + 0.2F * rough), down = sinf(v * o->frequency);
    return o->surface == SURFACE_RIBBED  ? across
           : o->surface == SURFACE_WOVEN ? across * down
                                         : -dn_clamp(across + down - 0.5F, 0, 1);
}

static void paint(Picture *scene, const Object *o, const Picture *rough)
{
    const int reach = (int)(1.5F * o->radius + o->blur) + 1;
    const DnRect rect = dn_intersect(dn_grow((DnRect){(int)o->x, (int)o->y, 1, 1}, reach),
                                     (DnRect){0, 0, scene->width, scene->height});
    for (int y = rect.y; y < dn_bottom(rect); y++)
        for (int x = rect.x; x < dn_right(rect); x++) {
            const float dx = (float)x - o->x, dy = (float)y - o->y;
            const float u = dx * o->cosine + dy * o->sine, v = dy * o->cosine - dx * o->sine;
            const float depth = o->square
                                    ? fminf(o->radius - fabsf(u), o->radius / o->stretch - fabsf(v))
                                    : o->radius - sqrtf(u * u + v * v);
            const float ramp = dn_clamp(depth / o->blur + 0.5F, 0, 1),
                        cover = ramp * ramp * (3 - 2 * ramp);
            if (cover == 0)
                continue;
            const float light =
                1 + o->shading * u + o->contrast * texture(o, u, v, *imaging_at(rough, x, y));
            float *const pixel = imaging_at(scene, x, y);
            for (int c = 0; c < 3; c++)
                pixel[c] += cover * (o->colour[c] * light - pixel[c]);
        }
}

Picture *scenery_generate(int width, int height, Random *random)
{
    Picture *const scene = picture_new(width, height, 3), *const rough =
                                                              roughness(width, height, random);
    const float size = (float)dn_max(width, height);
    Object ground = draw_object(width, height, 2 * size + 16, random);
    ground.square = false;
    paint(scene, &ground, rough);
    const int count = (int)((float)width * (float)height / random_log_between(random, 600, 30000));
    for (int i = 0; i < count; i++) {
        const float radius =
            fminf(random_between(random, 0.2F, 0.7F) * size / powf((float)i + 1, 0.6F), 200);
        const Object object = draw_object(width, height, radius, random);
        paint(scene, &object, rough);
    }
    free(rough);
    picture_clip(scene);
    return scene;
}

Picture *scenery_foliage(int width, int height, Random *random)
{
    Picture *const scene = picture_new(width, height, 3), *const rough =
                                                              roughness(width, height, random);
    Object ground = draw_object(width, height, 2 * (float)dn_max(width, height) + 16, random);
    ground.square = false;
    paint(scene, &ground, rough);
    const float smallest = random_log_between(random, 0.8F, 3),
                largest = smallest * random_between(random, 2, 8);
    const float contrast = random_log_between(random, 0.12F, 0.7F),
                variety = random_log_between(random, 0.02F, 0.25F);
    const bool blades = random_chance(random, 0.4F);
    for (float covered = 0; covered < 1.2F * (float)width * (float)height;) {
        Object object = draw_object(
            width, height, random_log_between(random, smallest, largest) * (blades ? 2.5F : 1),
            random);
        const float light = expf(contrast * random_normal(random));
        for (int c = 0; c < 3; c++)
            object.colour[c] =
                light * (ground.colour[c] + variety * (object.colour[c] - ground.colour[c]));
        object.blur = 1;
        object.square |= blades;
        object.stretch *= blades ? 3 : 1;
        object.surface = SURFACE_ROUGH;
        object.contrast = contrast / 3;
        paint(scene, &object, rough);
        covered += 3 * object.radius * object.radius / (object.square ? object.stretch : 1);
    }
    free(rough);
    picture_clip(scene);
    return scene;
}

/* One of the eight flips and turns of a random part. */
static Picture *cut_out(const Picture *source, int width, int height, Random *random)
{
    const int turn = random_below(random, 8);
    const int wide = turn & 4 ? height : width, high = turn & 4 ? width : height;
    const int left = random_below(random, dn_max(source->width - wide, 0) + 1);
    const int top = random_below(random, dn_max(source->height - high, 0) + 1);
    Picture *const part = picture_crop(source, (DnRect){left, top, wide, high}), *const turned =
                                                                                     picture_new(
                                                                                         width,
                                                                                         height, 3);
    for (int y = 0; y < high; y++)
        for (int x = 0; x < wide; x++) {
            const int u = turn & 1 ? wide - 1 - x : x, v = turn & 2 ? high - 1 - y : y;
            float *const out = turn & 4 ? imaging_at(turned, v, u) : imaging_at(turned, u, v);
            for (int c = 0; c < 3; c++)
                out[c] = imaging_at(part, x, y)[part->channels < 3 ? 0 : c];
        }
    free(part);
    return turned;
}

static void relight(Picture *scene, Random *random)
{
    const float contrast = random_chance(random, 0.3F) ? random_between(random, 0.3F, 1) : 1;
    const float saturation = random_between(random, 0.6F, 1.3F),
                ground = random_between(random, 0.15F, 0.6F);
    const float gain = random_chance(random, 0.4F) ? random_between(random, 0.35F, 1.2F) : 1;
    float gains[3];
    for (int c = 0; c < 3; c++)
        gains[c] = gain * (1 + 0.07F * random_normal(random));
    for (float *p = scene->pixels; p < scene->pixels + picture_length(scene); p += 3) {
        const float grey = (p[0] + p[1] + p[2]) / 3;
        for (int c = 0; c < 3; c++)
            p[c] = gains[c] * (ground + contrast * (grey - ground + saturation * (p[c] - grey)));
    }
}

static void add_marks(Picture *scene, Random *random)
{
    const float area = (float)scene->width * (float)scene->height;
    if (random_chance(random, 0.12F))
        marks_pattern(scene, random);
    if (random_chance(random, 0.3F))
        marks_scatter(scene, (int)(area / random_log_between(random, 150, 6000)), random);
    if (random_chance(random, 0.06F)) {
        const float ink = random_between(random, 0, 1);
        const int top = random_below(random, scene->height);
        marks_print(scene, (DnRect){0, top, scene->width, scene->height / 2},
                    (const float[]){ink, ink, ink}, random);
    }
}

Picture *scenery_view(const Picture *source, int width, int height, float softness, Random *random)
{
    const bool soft = random_chance(random, softness);
    Picture *scene;
    if (source) {
        const float furthest = fmaxf(
            (float)dn_max(width, height) / (float)dn_min(source->width, source->height), 0.5F);
        const float zoom = soft ? random_log_between(random, 1, 3)
                           : random_chance(random, 0.3F)
                               ? random_between(random, fminf(furthest, 1), 1)
                               : 1;
        scene = cut_out(source, (int)ceilf((float)width / zoom), (int)ceilf((float)height / zoom),
                        random);
        if (zoom != 1)
            imaging_replace(&scene, imaging_resize(scene, width, height));
    } else {
        scene = scenery_generate(width, height, random);
    }
    relight(scene, random);
    add_marks(scene, random);
    if (soft || !source)
        imaging_replace(&scene,
                        imaging_blur(scene, random_between(random, 0.3F, soft ? 0.9F : 0.6F)));
    picture_clip(scene);
    return scene;
}
