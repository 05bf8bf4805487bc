#include "core/noise/spectrum.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/basis.h"

/* White noise gives 1 here, a camera's JPEG 0.15 to 0.35, and one of reduced size 0.6. */
static double fine_over_coarse(const DnProfile *profile)
{
    return (dn_profile_spectrum_at(profile, 0, 0.45) + 1e-9) /
           (dn_profile_spectrum_at(profile, 0, 0.15) + 1e-9);
}

bool dn_spectrum_is_white(const DnProfile *profile)
{
    return fine_over_coarse(profile) >= 0.75;
}

/* The chroma's noise over the luma's, at a period of about 3 pixels. JPEGs have at most 0.55, and
 * noise that is independent between R, G and B has 0.86. */
static double fine_chroma(const DnProfile *profile)
{
    const double frequency = 0.3;
    const double chroma = (dn_profile_spectrum_at(profile, 1, frequency) +
                           dn_profile_spectrum_at(profile, 2, frequency)) /
                          2;
    return chroma / (dn_profile_spectrum_at(profile, 0, frequency) + 1e-9);
}

double dn_spectrum_processing(const DnProfile *profile)
{
    bool grey = true;
    for (int b = 0; b < DN_BANDS; b++)
        grey = grey && profile->spectrum[1][b] == profile->spectrum[0][b];
    /* A grey picture has only the luma's slope as evidence, so the odds are capped at 0.6. */
    if (grey)
        return 0.6 * dn_ramp(fine_over_coarse(profile), 0.5, 0.33);
    return dn_ramp(fine_chroma(profile), 0.78, 0.58) *
           dn_ramp(fine_over_coarse(profile), 0.75, 0.6);
}

double dn_spectrum_blotchiness(const DnProfile *profile)
{
    double coarse = 0, fine = 1e-9;
    for (int c = 1; c < DN_CHANNELS; c++) {
        coarse += dn_profile_spectrum_at(profile, c, 0.02);
        fine += dn_profile_spectrum_at(profile, c, 0.11);
    }
    /* Where the luma ends as early, the whole picture was enlarged or blurred. */
    const double luma_fall = dn_profile_spectrum_at(profile, 0, 0.11) /
                             (dn_profile_spectrum_at(profile, 0, 0.22) + 1e-9);
    return dn_ramp(coarse / fine, 1.15, 1.55) * dn_ramp(luma_fall, 3, 2) *
           (1 - profile->processing);
}

double dn_spectrum_colourfulness(const DnProfile *profile)
{
    const double chroma =
        pow(dn_profile_channel_gain(profile, 1) + dn_profile_channel_gain(profile, 2), 2);
    return chroma / (chroma + 0.02 * pow(dn_profile_channel_gain(profile, 0), 2) + 1e-12);
}

/* The noise's covariance between pixels dx and dy apart is the cosine transform of its power. */
static void find_covariances(const DnProfile *profile, int channel, const float *pattern,
                             float covariances[DN_PATCH_MAX][DN_PATCH_MAX])
{
    /* Frequencies from 0 to 1/2, along each axis. */
    enum {
        GRID = 2 * DN_DCT
    };
    double cosines[DN_PATCH_MAX][GRID];
    for (int d = 0; d < DN_PATCH_MAX; d++)
        for (int u = 0; u < GRID; u++)
            cosines[d][u] = cos(DN_PI * d * (u + 0.5) / GRID) / GRID;
    for (int v = 0; v < GRID; v++) {
        double row[DN_PATCH_MAX] = {0};
        for (int u = 0; u < GRID; u++) {
            const double frequency = hypot(u + 0.5, v + 0.5) / (2 * GRID);
            const double power = pow(dn_profile_spectrum_at(profile, channel, frequency), 2) *
                                 (pattern ? 1 + pattern[dn_min((v + 1) / 2, DN_DCT - 1) * DN_DCT +
                                                        dn_min((u + 1) / 2, DN_DCT - 1)]
                                          : 1);
            for (int dx = 0; dx < DN_PATCH_MAX; dx++)
                row[dx] += power * cosines[dx][u];
        }
        for (int dy = 0; dy < DN_PATCH_MAX; dy++)
            for (int dx = 0; dx < DN_PATCH_MAX; dx++)
                covariances[dy][dx] += (float)(row[dx] * cosines[dy][v]);
    }
}

static float dot(const float *a, const float *b, int length)
{
    enum {
        CHAINS = 16
    };
    float sums[CHAINS] = {0};
    int i = 0;
    for (; i + CHAINS <= length; i += CHAINS)
#pragma omp simd
        for (int k = 0; k < CHAINS; k++)
            sums[k] += a[i + k] * b[i + k];
    float total = 0;
    for (; i < length; i++)
        total += a[i] * b[i];
    for (int k = 0; k < CHAINS; k++)
        total += sums[k];
    return total;
}

/* a C a / a a, for each row a of the analysis. */
void dn_spectrum_variances(const DnProfile *profile, int channel, const float *pattern,
                           const DnTransform *transform, float *variances)
{
    const int size = transform->size, n = size * size;
    float covariances[DN_PATCH_MAX][DN_PATCH_MAX] = {{0}};
    find_covariances(profile, channel, pattern, covariances);
    memset(variances, 0, n * sizeof *variances);
    for (int k = 0; k < n; k++) {
        float row[DN_PATCH_MAX * DN_PATCH_MAX];
        for (int other = 0; other < n; other++)
            row[other] = covariances[abs(other / size - k / size)][abs(other % size - k % size)];
        for (ptrdiff_t j = 0; j < n; j++)
            variances[j] +=
                transform->analysis[j * n + k] * dot(row, transform->analysis + j * n, n);
    }
    for (ptrdiff_t j = 0; j < n; j++) {
        const float *const a = transform->analysis + j * n;
        variances[j] = fmaxf(variances[j], 0) / dot(a, a, n);
    }
}
