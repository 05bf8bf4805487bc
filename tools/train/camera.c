/* The noise is a sum of three blurred white noises: what demosaicing leaves, a coarse part, and a
 * little that stays white. The ranges span the luma of the cameras that docs/results.md scores. */
#include "tools/train/camera.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/settings.h"

enum {
    RADIUS = 5,
    TAPS = 2 * RADIUS + 1,
    PARTS = 3,
};

typedef struct {
    float taps[TAPS];
} Blur;

static Blur gaussian(float deviation)
{
    Blur blur;
    float sum = 0;
    for (int i = 0; i < TAPS; i++)
        sum += blur.taps[i] = expf(-powf((float)(i - RADIUS) / deviation, 2) / 2);
    for (int i = 0; i < TAPS; i++)
        blur.taps[i] = blur.taps[i] / sum > 1e-6F ? blur.taps[i] / sum : 0;
    return blur;
}

static float autocorrelation(const Blur *blur, int distance)
{
    float sum = 0;
    for (int i = 0; i + distance < TAPS; i++)
        sum += blur->taps[i] * blur->taps[i + distance];
    return sum;
}

/* out += gain * blurred, where `in` is larger than `out` by RADIUS on every side. */
static void add_blurred(const float *in, int side, const Blur *blur, float gain, float *out)
{
    const size_t wide = (size_t)side + TAPS - 1;
    g_autofree float *row = g_new0(float, wide);
    for (int y = 0; y < side; y++) {
        memset(row, 0, wide * sizeof *row);
        for (int i = 0; i < TAPS; i++)
            for (size_t x = 0; x < wide; x++)
                row[x] += gain * blur->taps[i] * in[(y + i) * wide + x];
        for (int i = 0; i < TAPS; i++)
            for (int x = 0; x < side; x++)
                out[y * side + x] += blur->taps[i] * row[x + i];
    }
}

static void soften(float *clean, int side, Random *random)
{
    const int wide = side + TAPS - 1;
    g_autofree float *padded = g_new0(float, (size_t)wide *wide);
    for (int y = 0; y < wide; y++)
        for (int x = 0; x < wide; x++)
            padded[y * wide + x] =
                clean[dn_mirror(y - RADIUS, side) * side + dn_mirror(x - RADIUS, side)];
    memset(clean, 0, (size_t)side * side * sizeof *clean);
    const Blur lens = gaussian(random_between(random, 0.4F, 1.2F));
    add_blurred(padded, side, &lens, random_between(random, 0.5F, 1), clean);
}

static void add_covariance(const Blur *blur, float gain, int size, float *covariance)
{
    float along[DN_PATCH_MAX];
    for (int distance = 0; distance < size; distance++)
        along[distance] = gain * autocorrelation(blur, distance);
    for (int k = 0; k < size * size; k++)
        for (int y = 0; y < size; y++)
            for (int x = 0; x < size; x++)
                *covariance++ += along[abs(y - k / size)] * along[abs(x - k % size)];
}

float camera_photograph(Sample *sample, int crop, int size, Random *random)
{
    soften(sample->clean, crop, random);
    Blur blurs[PARTS];
    blurs[0] = gaussian(random_between(random, 0.5F, 0.85F));
    blurs[1] = gaussian(random_between(random, 1.2F, 2));
    blurs[2] = gaussian(0.1F);
    float gains[PARTS] = {1};
    gains[1] = random_between(random, 0, 1);
    gains[2] = random_between(random, 0.04F, 0.18F);
    float variance = 0;
    for (int part = 0; part < PARTS; part++)
        variance += powf(gains[part] * autocorrelation(&blurs[part], 0), 2);
    const float sigma = expf(random_between(random, logf(2), logf(14)));

    const size_t area = (size_t)crop * crop, wide = (size_t)crop + TAPS - 1;
    g_autofree float *white = g_new0(float, wide *wide);
    memcpy(sample->noisy, sample->clean, area * sizeof(float));
    memset(sample->covariance, 0, (size_t)size * size * size * size * sizeof(float));
    for (int part = 0; part < PARTS; part++) {
        const float gain = gains[part] / sqrtf(variance);
        for (size_t k = 0; k < wide * wide; k++)
            white[k] = random_normal(random);
        add_blurred(white, crop, &blurs[part], sigma * gain, sample->noisy);
        add_covariance(&blurs[part], gain, size, sample->covariance);
    }
    /* A blind measurement misjudges the strength. */
    sample->sigma = sigma * expf(random_between(random, -0.25F, 0.25F));
    return sigma;
}
