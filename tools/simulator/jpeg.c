#include "tools/simulator/jpeg.h"

#include <stdlib.h>

#include "core/base/basis.h"
#include "tools/simulator/imaging.h"

enum {
    SIDE = 8,
    AREA = SIDE * SIDE,
};

/* The steps at quality 50, from Annex K of the standard. Chroma's are 99 beyond these. */
static const uint8_t luma_steps[SIDE][SIDE] = {
    {16, 11, 10, 16, 24, 40, 51, 61},     {12, 12, 14, 19, 26, 58, 60, 55},
    {14, 13, 16, 24, 40, 57, 69, 56},     {14, 17, 22, 29, 51, 87, 80, 62},
    {18, 22, 37, 56, 68, 109, 103, 77},   {24, 35, 55, 64, 81, 104, 113, 92},
    {49, 64, 78, 87, 103, 121, 120, 101}, {72, 92, 95, 98, 112, 100, 103, 99},
};
static const uint8_t chroma_steps[4][4] = {
    {17, 18, 24, 47}, {18, 21, 26, 66}, {24, 26, 56, 99}, {47, 66, 99, 99}};

typedef struct {
    float forward[AREA], inverse[AREA], steps[AREA];
} Coder;

static Coder new_coder(float quality, bool chroma)
{
    const float scale = quality < 50 ? 50 / quality : 2 - quality / 50;
    Coder coder;
    for (int v = 0; v < SIDE; v++)
        for (int u = 0; u < SIDE; u++) {
            const float step = !chroma          ? luma_steps[v][u]
                               : u < 4 && v < 4 ? chroma_steps[v][u]
                                                : 99;
            coder.steps[v * SIDE + u] = dn_clamp(roundf(step * scale), 1, 255) / DN_LEVELS;
            coder.forward[v * SIDE + u] = coder.inverse[u * SIDE + v] =
                (float)dn_dct_basis(SIDE, v, u);
        }
    return coder;
}

/* Transforms the rows and transposes, twice. */
static void transform(const float matrix[AREA], float block[AREA])
{
    float half[AREA];
    for (int pass = 0; pass < 2; pass++) {
        const float *const in = pass ? half : block;
        for (int k = 0; k < AREA; k++) {
            float sum = 0;
            for (int i = 0; i < SIDE; i++)
                sum += matrix[k / SIDE * SIDE + i] * in[k % SIDE * SIDE + i];
            (pass ? block : half)[k] = sum;
        }
    }
}

static void quantise(const Coder *coder, int left, int top, Picture *plane)
{
    for (int y0 = -top; y0 < plane->height; y0 += SIDE)
        for (int x0 = -left; x0 < plane->width; x0 += SIDE) {
            float block[AREA];
            for (int k = 0; k < AREA; k++)
                block[k] = *imaging_at(plane, dn_min(dn_max(x0 + k % SIDE, 0), plane->width - 1),
                                       dn_min(dn_max(y0 + k / SIDE, 0), plane->height - 1));
            transform(coder->forward, block);
            for (int k = 0; k < AREA; k++)
                block[k] = rintf(block[k] / coder->steps[k]) * coder->steps[k];
            transform(coder->inverse, block);
            for (int y = dn_max(y0, 0); y < dn_min(y0 + SIDE, plane->height); y++)
                for (int x = dn_max(x0, 0); x < dn_min(x0 + SIDE, plane->width); x++)
                    *imaging_at(plane, x, y) = block[(y - y0) * SIDE + x - x0];
        }
}

static Picture *subsample(const Picture *ycc, int channel, int across, int down)
{
    Picture *const plane =
        picture_new((ycc->width + across - 1) / across, (ycc->height + down - 1) / down, 1);
    for (int y = 0; y < plane->height * down; y++)
        for (int x = 0; x < plane->width * across; x++)
            *imaging_at(plane, x / across, y / down) +=
                imaging_at(ycc, dn_min(x, ycc->width - 1), dn_min(y, ycc->height - 1))[channel] /
                (float)(across * down);
    return plane;
}

/* The second nearest sample to pixel `i`, which linear interpolation gives a quarter's weight. */
static int further_sample(int i, int factor, int samples)
{
    return factor == 1 ? i : dn_min(dn_max(i / 2 + (i & 1 ? 1 : -1), 0), samples - 1);
}

static void supersample(const Picture *plane, int across, int down, int channel, Picture *ycc)
{
    for (int y = 0; y < ycc->height; y++) {
        const float *const near = imaging_at(plane, 0, y / down);
        const float *const far = imaging_at(plane, 0, further_sample(y, down, plane->height));
        for (int x = 0; x < ycc->width; x++) {
            const int own = x / across, other = further_sample(x, across, plane->width);
            imaging_at(ycc, x, y)[channel] =
                (9 * near[own] + 3 * (near[other] + far[own]) + far[other]) / 16;
        }
    }
}

void jpeg_compress(Jpeg jpeg, Picture *picture)
{
    imaging_to_ycc(picture);
    for (int c = 0; c < 3; c++) {
        const int across = c ? jpeg.across : 1, down = c ? jpeg.down : 1;
        Picture *const plane = subsample(picture, c, across, down);
        if (jpeg.quality > 0) {
            const Coder coder = new_coder(jpeg.quality, c > 0);
            quantise(&coder, jpeg.left / across, jpeg.top / down, plane);
        }
        supersample(plane, across, down, c, picture);
        free(plane);
    }
    imaging_to_rgb(picture);
    (jpeg.quality > 0 ? picture_round_to_8_bits : picture_clip)(picture);
}
