#include "tools/simulator/marks.h"

#include "core/base/plane.h"
#include "tools/simulator/imaging.h"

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

/* Moves the pixels under a line with round ends to `colour`, or by it. */
static void stroke(Picture *picture, Point a, Point b, float radius, const float colour[3],
                   bool relative)
{
    const DnRect rect = around(picture, a, b, radius + 1);
    const float dx = b.x - a.x, dy = b.y - a.y, square = dx * dx + dy * dy + 1e-6F;
    for (int y = rect.y; y < dn_bottom(rect); y++)
        for (int x = rect.x; x < dn_right(rect); x++) {
            const float px = (float)x - a.x, py = (float)y - a.y;
            const float along = dn_clamp((px * dx + py * dy) / square, 0, 1);
            const float cover =
                dn_clamp(radius + 0.5F - hypotf(px - along * dx, py - along * dy), 0, 1);
            float *const pixel = imaging_at(picture, x, y);
            for (int c = 0; c < 3; c++)
                pixel[c] += cover * (relative ? colour[c] : colour[c] - pixel[c]);
        }
}

void marks_print(Picture *picture, DnRect rect, const float ink[3], Random *random)
{
    const int size = (int)random_log_between(random, 5, 24), advance = size * 3 / 4 + 1;
    const float radius = (float)size * random_between(random, 0.04F, 0.1F);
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
                    stroke(picture, last, next, radius, ink, false);
                last = next;
            }
        }
}

void marks_stars(Picture *picture, int count, Random *random)
{
    const float radius = random_between(random, 0.6F, 1.8F),
                faintest = random_log_between(random, 0.02F, 0.15F);
    for (int i = 0; i < count; i++) {
        const Point centre = random_point(picture, random);
        const float peak = fminf(faintest * powf(random_between(random, 0.001F, 1), -0.6F), 1);
        const float tint = 0.15F * random_normal(random);
        const DnRect rect = around(picture, centre, centre, 4 * radius);
        for (int y = rect.y; y < dn_bottom(rect); y++)
            for (int x = rect.x; x < dn_right(rect); x++) {
                const float distance = hypotf((float)x - centre.x, (float)y - centre.y) / radius;
                const float light = peak * expf(-distance * distance / 2);
                for (int c = 0; c < 3; c++)
                    imaging_at(picture, x, y)[c] += light * (1 + tint * (float)(c - 1));
            }
    }
}

void marks_berries(Picture *picture, int count, Random *random)
{
    for (int i = 0; i < count; i++) {
        const Point centre = random_point(picture, random);
        const float size = random_log_between(random, 0.06F, 0.35F),
                    hue = random_between(random, 0, (float)(2 * DN_PI));
        const float luma = 0.2F * size * random_normal(random), red = size * cosf(hue),
                    blue = size * sinf(hue);
        const float change[3] = {luma + red, luma - 0.51F * red - 0.19F * blue, luma + blue};
        stroke(picture, centre, centre, random_log_between(random, 1.2F, 5), change, true);
    }
}

void marks_hairs(Picture *picture, int count, Random *random)
{
    const float heading = random_between(random, 0, (float)DN_PI),
                disorder = random_log_between(random, 0.05F, 1.5F);
    const float contrast = random_log_between(random, 0.02F, 0.2F), step = 8;
    for (int i = 0; i < count; i++) {
        Point at = random_point(picture, random);
        float angle = heading + disorder * random_normal(random);
        const float bend = 0.05F * random_normal(random),
                    radius = random_between(random, 0.2F, 0.9F);
        const float shade = contrast * random_normal(random);
        for (int left = 2 + random_below(random, 12); left > 0; left--) {
            const float dx = cosf(angle), dy = sinf(angle);
            /* It stops a pixel short, or the joints would be drawn twice. */
            stroke(picture, at, (Point){at.x + (step - 1) * dx, at.y + (step - 1) * dy}, radius,
                   (const float[]){shade, shade, shade}, true);
            at = (Point){at.x + step * dx, at.y + step * dy};
            angle += bend;
        }
    }
}
