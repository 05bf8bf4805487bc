#include "tools/simulator/demosaic.h"

#include <stdlib.h>

#include "tools/simulator/imaging.h"

enum {
    MARGIN = 4, /* Even, so that the mosaic keeps its phase. */
};

/* Green at a red or blue site, by its neighbours along `step` and a share of its own curvature. */
static float green_along(const float *site, ptrdiff_t step, float share, float *roughness)
{
    const float curvature = 2 * site[0] - site[-2 * step] - site[2 * step];
    *roughness = fabsf(site[-step] - site[step]) + fabsf(curvature);
    return (site[-step] + site[step]) / 2 + share * curvature / 4;
}

static Picture *find_green(const Picture *mosaic, Demosaic method)
{
    Picture *const green = picture_copy(mosaic);
    const float share = method != DEMOSAIC_BILINEAR;
    for (int y = 2; y < mosaic->height - 2; y++)
        for (int x = 2 + (y & 1); x < mosaic->width - 2; x += 2) {
            float rough_across, rough_down;
            const float *const site = imaging_at(mosaic, x, y);
            const float across = green_along(site, 1, share, &rough_across);
            const float down = green_along(site, mosaic->width, share, &rough_down);
            const float choice = method != DEMOSAIC_DIRECTIONAL ? 0.5F : rough_down < rough_across;
            *imaging_at(green, x, y) = across + choice * (down - across);
        }
    return green;
}

/* The mean of the nearest sites of one colour, which are `dx` and `dy` away: 0 or 1. */
static float between(const Picture *plane, int x, int y, int dx, int dy)
{
    return (*imaging_at(plane, x - dx, y - dy) + *imaging_at(plane, x + dx, y - dy) +
            *imaging_at(plane, x - dx, y + dy) + *imaging_at(plane, x + dx, y + dy)) /
           4;
}

Picture *demosaic(const Picture *mosaic, Demosaic method)
{
    Picture *const wide =
        picture_crop(mosaic, dn_grow((DnRect){0, 0, mosaic->width, mosaic->height}, MARGIN));
    Picture *const green = find_green(wide, method);
    Picture *const rgb = picture_new(mosaic->width, mosaic->height, 3);
    /* How much of green's fine detail red and blue take over. */
    const float share = method == DEMOSAIC_BILINEAR ? 0 : method == DEMOSAIC_GRADIENT ? 0.75F : 1;
    for (int y = MARGIN; y < wide->height - MARGIN; y++)
        for (int x = MARGIN; x < wide->width - MARGIN; x++) {
            float *const out = imaging_at(rgb, x - MARGIN, y - MARGIN);
            out[1] = *imaging_at(green, x, y);
            for (int c = 0; c < 3; c += 2) {
                const int dx = (x & 1) ^ (c / 2), dy = (y & 1) ^ (c / 2);
                out[c] =
                    between(wide, x, y, dx, dy) + share * (out[1] - between(green, x, y, dx, dy));
            }
        }
    free(wide);
    free(green);
    return rgb;
}
