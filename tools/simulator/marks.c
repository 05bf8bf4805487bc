#include "tools/simulator/marks.h"

#include <stdlib.h>

#include "core/base/plane.h"
#include "tools/simulator/imaging.h"
#include "tools/simulator/regions.h"

typedef struct {
    float x, y;
} Point;

static Point random_point(const Picture *picture, Random *random)
{
    const float x = random_between(random, 0, (float)picture->width);
    return (Point){x, random_between(random, 0, (float)picture->height)};
}

/* The pixels within `reach` of two points. */
static DnRect around(const Picture *picture, Point a, Point b, float reach)
{
    const DnRect rect = {(int)(fminf(a.x, b.x) - reach), (int)(fminf(a.y, b.y) - reach),
                         (int)(fabsf(a.x - b.x) + 2 * reach) + 2,
                         (int)(fabsf(a.y - b.y) + 2 * reach) + 2};
    return dn_intersect(rect, (DnRect){0, 0, picture->width, picture->height});
}

typedef struct {
    float radius, softness; /* The outline is that much wider than a pixel. */
    float colour[3];
    bool adds; /* The colour is added to the pixels, and does not replace them. */
} Brush;

/* A line with round ends. */
static void stroke(Picture *picture, Point a, Point b, const Brush *brush)
{
    const DnRect rect = around(picture, a, b, brush->radius + brush->softness + 1);
    const float dx = b.x - a.x, dy = b.y - a.y, square = dx * dx + dy * dy + 1e-6F;
    for (int y = rect.y; y < dn_bottom(rect); y++)
        for (int x = rect.x; x < dn_right(rect); x++) {
            const float px = (float)x - a.x, py = (float)y - a.y;
            const float along = dn_clamp((px * dx + py * dy) / square, 0, 1);
            const float depth = brush->radius - hypotf(px - along * dx, py - along * dy);
            const float cover = dn_clamp(0.5F + depth / (1 + brush->softness), 0, 1);
            float *const pixel = imaging_at(picture, x, y);
            for (int c = 0; c < 3; c++)
                pixel[c] += cover * (brush->colour[c] - (brush->adds ? 0 : pixel[c]));
        }
}

void marks_print(Picture *picture, DnRect rect, const float ink[3], Random *random)
{
    const int size = (int)random_log_between(random, 5, 24), advance = size * 3 / 4 + 1;
    const Brush pen = {
        (float)size * random_between(random, 0.04F, 0.1F), 0, {ink[0], ink[1], ink[2]}, false};
    for (int y = rect.y + size / 2; y + size < dn_bottom(rect); y += size * 3 / 2)
        for (int x = rect.x; x + advance < dn_right(rect); x += advance) {
            /* A letter joins a few points of a grid of three by three. */
            const int points = random_chance(random, 0.15F) ? 0 : 3 + random_below(random, 3);
            Point last = {0, 0};
            for (int i = 0; i < points; i++) {
                const int node = random_below(random, 9), column = node % 3, row = node / 3;
                const Point next = {(float)x + (float)(column * size) / 4,
                                    (float)y + (float)(row * size) / 2};
                if (i > 0)
                    stroke(picture, last, next, &pen);
                last = next;
            }
        }
}

/* Of length about 1. `colourfulness` goes from 0 for a grey to 1 for any hue. */
static void draw_colour(float colourfulness, float colour[3], Random *random)
{
    const float grey = random_chance(random, 0.6F) ? 1 : -1;
    for (int c = 0; c < 3; c++)
        colour[c] = (1 - colourfulness) * grey + colourfulness * random_normal(random);
}

void marks_scatter(Picture *picture, int count, Random *random)
{
    const float radius = random_log_between(random, 0.4F, 3.5F);
    const float length = random_chance(random, 0.4F) ? 0 : random_log_between(random, 2, 30);
    const float heading = random_between(random, 0, (float)DN_PI),
                disorder = random_log_between(random, 0.1F, 5);
    const float contrast = random_log_between(random, 0.04F, 0.5F);
    const float colourfulness = dn_clamp(random_between(random, -0.3F, 1.4F), 0, 1);
    const bool alike = random_chance(random, 0.5F);
    Brush brush = {.softness = fmaxf(random_between(random, -2, 3), 0)};
    brush.adds = random_chance(random, 0.6F);
    float colour[3] = {0};
    for (int i = 0; i < count; i++) {
        if (i == 0 || !alike)
            draw_colour(colourfulness, colour, random);
        const float strength = contrast * expf(0.5F * random_normal(random));
        for (int c = 0; c < 3; c++)
            brush.colour[c] =
                brush.adds ? strength * colour[c] : dn_clamp(0.5F + colour[c] / 2, 0, 1);
        brush.radius = radius * random_log_between(random, 0.7F, 1.4F);
        const Point from = random_point(picture, random);
        const float angle = heading + disorder * random_normal(random);
        const float reach = length * random_between(random, 0.3F, 1.5F);
        stroke(picture, from, (Point){from.x + reach * cosf(angle), from.y + reach * sinf(angle)},
               &brush);
    }
}

void marks_pattern(Picture *picture, Random *random)
{
    const int width = picture->width, height = picture->height;
    Picture *const region =
        regions_draw(picture, fminf(random_between(random, 0.2F, 1.5F), 1), random);
    Picture *const warp = regions_field(width, height, 30, random);
    const float frequency = (float)(2 * DN_PI) / random_log_between(random, 2.5F, 14);
    const float contrast = random_log_between(random, 0.03F, 0.5F),
                squareness = random_log_between(random, 0.5F, 4);
    const float folds = fmaxf(random_between(random, -3, 4), 0);
    const float colourfulness = dn_clamp(random_between(random, -1, 1.5F), 0, 1);
    for (int waves = 1 + random_below(random, 6), wave = 0; wave < waves; wave++) {
        const float angle = random_between(random, 0, (float)DN_PI);
        const float across = frequency * cosf(angle), down = frequency * sinf(angle);
        float colour[3];
        draw_colour(colourfulness, colour, random);
        for (int y = 0; y < height; y++)
            for (int x = 0; x < width; x++) {
                const float phase =
                    across * (float)x + down * (float)y + folds * *imaging_at(warp, x, y);
                const float change = contrast * *imaging_at(region, x, y) *
                                     dn_clamp(squareness * sinf(phase), -1, 1);
                float *const pixel = imaging_at(picture, x, y);
                for (int c = 0; c < 3; c++)
                    pixel[c] += change * colour[c] * fmaxf(pixel[c] * (1.1F - pixel[c]), 0);
            }
    }
    free(warp);
    free(region);
}
