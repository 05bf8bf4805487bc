#include "core/noise/gradients.h"

#include "core/base/basis.h"
#include "core/base/maths.h"

enum {
    INNER = DN_DCT - 2, /* Side of the pixels that have all their neighbours in the block. */
    JPEG_BLOCK = 8,
};

typedef float Field[INNER * INNER];

static float correlation(const Field a, const Field b, float least)
{
    float means[2] = {0}, squares[2] = {least, least}, product = 0;
    for (int i = 0; i < INNER * INNER; i++) {
        means[0] += a[i] / (INNER * INNER);
        means[1] += b[i] / (INNER * INNER);
    }
    for (int i = 0; i < INNER * INNER; i++) {
        squares[0] += (a[i] - means[0]) * (a[i] - means[0]);
        squares[1] += (b[i] - means[1]) * (b[i] - means[1]);
        product += (a[i] - means[0]) * (b[i] - means[1]);
    }
    return product / sqrtf(squares[0]) / sqrtf(squares[1]);
}

static float slant(const float *corner, ptrdiff_t stride, ptrdiff_t apart, float least)
{
    float falling = least, rising = least;
    for (ptrdiff_t y = 0; y + apart < DN_DCT; y++) {
        const float *const row = corner + y * stride, *const below = row + apart * stride;
        for (ptrdiff_t x = 0; x + apart < DN_DCT; x++) {
            falling += (row[x] - below[x + apart]) * (row[x] - below[x + apart]);
            rising += (row[x + apart] - below[x]) * (row[x + apart] - below[x]);
        }
    }
    return logf(falling / rising);
}

/* From each quarter's structure tensor. */
static float coherence(const Field across, const Field down, float least)
{
    float sum = 0;
    for (int quarter = 0; quarter < 4; quarter++) {
        const int first = (quarter / 2 * INNER + quarter % 2) * (INNER / 2);
        float xx = least / 4, yy = least / 4, xy = 0;
        for (int y = 0; y < INNER / 2; y++)
            for (int i = first + y * INNER; i < first + y * INNER + INNER / 2; i++) {
                xx += across[i] * across[i];
                yy += down[i] * down[i];
                xy += across[i] * down[i];
            }
        sum += hypotf(xx - yy, 2 * xy) / (xx + yy);
    }
    return sum - 1;
}

/* `along` leads from a line to the next, and `within` along a line. */
static float blockiness(const float *corner, ptrdiff_t along, ptrdiff_t within, float least)
{
    float steps[JPEG_BLOCK] = {0}, most = 0, sum = 0;
    for (ptrdiff_t line = 0; line + 1 < DN_DCT; line++)
        for (ptrdiff_t i = 0; i < DN_DCT; i++) {
            const float *const pixel = corner + line * along + i * within;
            steps[line % JPEG_BLOCK] += fabsf(pixel[along] - pixel[0]);
        }
    steps[JPEG_BLOCK - 1] *= 2; /* It alone is met once. */
    for (int phase = 0; phase < JPEG_BLOCK; phase++) {
        most = fmaxf(most, steps[phase]);
        sum += steps[phase];
    }
    return logf((most + sqrtf(least)) / (sum / JPEG_BLOCK + sqrtf(least)));
}

DnGradients dn_gradients(const DnPlane *luma, int left, int top, float least)
{
    const float *const corner = dn_at(luma, left, top);
    const ptrdiff_t stride = luma->stride;
    Field across, down, slope, tone, finest;
    for (ptrdiff_t y = 0; y < INNER; y++)
        for (ptrdiff_t x = 0; x < INNER; x++) {
            const float *const p = corner + (y + 1) * stride + x + 1;
            const float sides = p[-1] + p[1] + p[-stride] + p[stride];
            const float corners = p[-stride - 1] + p[-stride + 1] + p[stride - 1] + p[stride + 1];
            const ptrdiff_t i = y * INNER + x;
            across[i] = p[1] - p[-1];
            down[i] = p[stride] - p[-stride];
            slope[i] = sqrtf(across[i] * across[i] + down[i] * down[i]);
            tone[i] = p[0] + (sides + corners / 2) / 2;
            finest[i] = fabsf(p[0] - (sides - corners / 2) / 2);
        }
    return (DnGradients){
        .slant = {slant(corner, stride, 1, least), slant(corner, stride, 2, least)},
        .coherence = coherence(across, down, least),
        .on_slopes = 3 * correlation(finest, slope, least),
        .on_lights = 3 * correlation(finest, tone, least),
        .blockiness = blockiness(corner, 1, stride, least) + blockiness(corner, stride, 1, least),
    };
}
