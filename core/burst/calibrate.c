#include "core/burst/calibrate.h"

#include "core/base/settings.h"
#include "core/burst/samples.h"
#include "core/noise/spectrum.h"

enum {
    MOST_FRAMES = 8,
    FEWEST_PATCHES = 12,
    OCTAVES = 4,
};

/* In cycles per pixel. Each reaches halfway to the next, by ratio. */
static const double octave_frequencies[OCTAVES] = {0.06, 0.12, 0.24, 0.48};
/* Noise that all frames share does not show in their differences, so they lower it no further. */
static const double least_share = 0.8;
static const float gaussian_spread = 1.08F, most_leniency = 1.3F;

void dn_burst_set_tables(DnBurst *burst)
{
    const DnProfile *const profile = &burst->noise.profile;
    for (int c = 0; c < burst->reference.colours; c++) {
        for (int k = 0; k < DN_KNOTS; k++)
            burst->curves[c].knots[k] = (float)fmax(pow(profile->curve[c][k], 2), 1e-4);
        for (int i = 0; i < DN_DCT_AREA; i++) {
            /* A channel without noise, as the chroma of grey is, differs by rounding alone. */
            const double share =
                fmax(dn_profile_spectrum_at(profile, c, dn_dct_frequency(i)), 0.02);
            burst->precision[c][i] =
                (float)(1 / (2 * pow(profile->sigma / DN_LEVELS * share, 2) + 1e-12));
        }
    }
}

/* One patch's mean energies, in the luma and the chroma. */
typedef struct {
    float detail; /* Of the two frames' sum, whose noise is independent of their difference. */
    float energies[2][OCTAVES];
} Sample;

typedef struct {
    int octaves[DN_DCT_AREA], members[OCTAVES];
    Sample samples[DN_SAMPLED_PATCHES_MAX];
    int count;
} Samples;

static void add_sample(void *user, const DnBurst *burst, const DnPatchSample *patch)
{
    Samples *const samples = user;
    Sample sample = {0};
    for (int c = 0; c < burst->reference.colours; c++) {
        const float *const apart = patch->differences[c];
        for (int i = 1; i < DN_DCT_AREA; i++) {
            const float unit = patch->gains[c] * burst->precision[c][i];
            const float sum = 2 * patch->luma[i] + apart[i];
            const int octave = samples->octaves[i];
            sample.energies[c > 0][octave] +=
                unit * apart[i] * apart[i] / (float)((c ? 2 : 1) * samples->members[octave]);
            sample.detail += c == 0 ? unit * sum * sum : 0;
        }
    }
    /* Where both are clipped, there is no noise to see. */
    if (sample.energies[0][OCTAVES - 2] > 1e-3F)
        samples->samples[samples->count++] = sample;
}

static int by_detail(const void *a, const void *b)
{
    return dn_compare_floats(&((const Sample *)a)->detail, &((const Sample *)b)->detail);
}

static float median_of_plainest(const Samples *samples, int count, int part, int octave)
{
    float energies[DN_SAMPLED_PATCHES_MAX];
    for (int i = 0; i < count; i++)
        energies[i] = samples->samples[i].energies[part][octave];
    /* The median of a mean of n squares is under their mean. */
    const float members = (float)((part + 1) * samples->members[octave]);
    return dn_quantile(energies, count, 0.5) / powf(1 - 2 / (9 * members), 3);
}

/* Neither blur nor a slight misalignment shows in the plainest third. But that third may be
 * something that has moved, and then the whole frame knows better. */
static float usual_energy(const Samples *samples, int part, int octave)
{
    const int third = dn_max(samples->count / 3, FEWEST_PATCHES);
    return fminf(median_of_plainest(samples, third, part, octave),
                 median_of_plainest(samples, samples->count, part, octave));
}

/* How far above the usual the energy of a plain patch goes, by noise alone. A JPEG's varies much
 * more than Gaussian noise does. */
static float spread_of(const Samples *samples, float usual[2][OCTAVES])
{
    float wholes[DN_SAMPLED_PATCHES_MAX];
    const int count = dn_max(samples->count / 2, FEWEST_PATCHES);
    for (int i = 0; i < count; i++) {
        float parts[2] = {0};
        for (int k = 0; k < 2 * OCTAVES; k++) {
            const int part = k / OCTAVES, octave = k % OCTAVES;
            parts[part] += samples->samples[i].energies[part][octave] *
                           (float)samples->members[octave] /
                           fmaxf(usual[part][octave], (float)(least_share * least_share));
        }
        wholes[i] = fmaxf(parts[0], parts[1]) / DN_DCT_AREA;
    }
    return dn_quantile(wholes, count, 0.75);
}

/* Where all is texture, blur and misalignment add to the middle octaves. The measurement knows the
 * shape of unprocessed noise better than that. */
static void limit_to_the_ends(double amplitudes[OCTAVES])
{
    const double most = fmax(fmax(amplitudes[0], amplitudes[OCTAVES - 1]), 1);
    for (int k = 0; k < OCTAVES; k++)
        amplitudes[k] = fmin(amplitudes[k], most);
}

static void rescale(DnProfile *profile, int colours, double amplitudes[2][OCTAVES])
{
    double before = 0, after = 0;
    for (int c = 0; c < DN_CHANNELS; c++) {
        before += pow(dn_profile_channel_gain(profile, c), 2);
        for (int b = 0; b < DN_BANDS; b++) {
            const double place =
                fmin(fmax(log2(dn_band_frequency(b) / octave_frequencies[0]), 0), OCTAVES - 1);
            const int octave = dn_min((int)place, OCTAVES - 2);
            const double *const pair = amplitudes[c > 0 && colours > 1] + octave;
            profile->spectrum[c][b] *= pair[0] + (place - octave) * (pair[1] - pair[0]);
        }
        after += pow(dn_profile_channel_gain(profile, c), 2);
    }
    dn_profile_move_into_sigma(profile, sqrt(after / (before + 1e-30)));
}

DnStatus dn_burst_calibrate(DnBurst *burst, bool keep_noise, DnTeam *team)
{
    Samples *const samples = calloc(1, sizeof *samples);
    if (!samples)
        return DN_ERROR_MEMORY;
    for (int i = 1; i < DN_DCT_AREA; i++) {
        samples->octaves[i] = (int)dn_clamp(
            roundf(log2f((float)(dn_dct_frequency(i) / octave_frequencies[0]))), 0, OCTAVES - 1);
        samples->members[samples->octaves[i]]++;
    }
    float energies[2][OCTAVES][MOST_FRAMES], spreads[MOST_FRAMES];
    int count = 0;
    DnPatchReader reader = {.burst = burst};
    for (int i = 0; i < burst->count && count < MOST_FRAMES && dn_team_advance(team, 0) == DN_OK;
         i++) {
        if (!burst->frames[i].used || !burst->frames[i].resembles || burst->frames[i].blurred)
            continue;
        samples->count = 0;
        dn_team_stop(team, dn_sample_patches(&reader, &burst->frames[i], add_sample, samples));
        qsort(samples->samples, samples->count, sizeof(Sample), by_detail);
        if (samples->count < FEWEST_PATCHES)
            continue;
        float usual[2][OCTAVES];
        for (int k = 0; k < 2 * OCTAVES; k++)
            energies[k / OCTAVES][k % OCTAVES][count] = usual[k / OCTAVES][k % OCTAVES] =
                usual_energy(samples, k / OCTAVES, k % OCTAVES);
        spreads[count++] = spread_of(samples, usual);
    }
    dn_patches_release(&reader);
    free(samples);
    const bool processed = dn_spectrum_family(&burst->noise.profile) == DN_FAMILY_PROCESSED;
    burst->leniency =
        count > 0 && processed
            ? dn_clamp(dn_quantile(spreads, count, 0.35) / gaussian_spread, 1, most_leniency)
            : 1;
    if (count > 0 && !keep_noise) {
        double amplitudes[2][OCTAVES];
        for (int k = 0; k < 2 * OCTAVES; k++)
            amplitudes[k / OCTAVES][k % OCTAVES] = fmax(
                sqrtf(dn_quantile(energies[k / OCTAVES][k % OCTAVES], count, 0.35)), least_share);
        if (!processed)
            limit_to_the_ends(amplitudes[0]);
        rescale(&burst->noise.profile, burst->reference.colours, amplitudes);
        dn_burst_set_tables(burst);
    }
    return team->status;
}
