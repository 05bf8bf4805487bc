/* The constants were chosen on simulated bursts of validation pictures, from all the simulator's
 * cameras. */
#include "core/burst/excess.h"

#include "core/burst/samples.h"

enum {
    MOST_FRAMES = 4,
    MOST_SAMPLES = MOST_FRAMES * DN_SAMPLED_PATCHES_MAX,
    FEWEST_SAMPLES = 12,
    PARTS = 2, /* The luma and the chroma. */
    OCTAVES = 4,
    MEAN = OCTAVES, /* The patch's mean, as if it were one more octave. */
    /* Faint motion shows under this octave, and compression removes the noise over it. */
    NOISE_OCTAVE = 2,
};

/* In cycles per pixel. Each octave reaches halfway to the next, by ratio. */
static const double lowest_octave = 0.06;
/* Noise that all frames share does not show in their differences, so they lower it no further. */
static const float least_excess = 0.8F;
/* Of the reference's energy: a smaller difference is never another thing in its place. */
static const float contrast_share = 0.1F;
/* The profile stands while the differences exceed it by no more than this. */
static const double harmless_excess = 1.6;

typedef struct {
    float of[PARTS][OCTAVES + 1];
} Energies;

/* In units of what the profile gives a difference. */
typedef struct {
    int kind; /* Its class. */
    Energies difference;
    float own[OCTAVES]; /* Of the reference's luma. */
} Sample;

typedef struct {
    int octaves[DN_DCT_AREA], members[OCTAVES + 1];
    Sample items[MOST_SAMPLES];
    float spare[MOST_SAMPLES];
    int count;
} Samples;

typedef struct {
    Energies noise;
    float leniency; /* So many times that still counts as noise. */
} Excess;

static double octave_of(double frequency)
{
    return fmin(fmax(log2(frequency / lowest_octave), 0), OCTAVES - 1);
}

static void add_sample(void *user, const DnBurst *burst, const DnPatchSample *patch)
{
    Samples *const samples = user;
    Sample sample = {.kind = patch->kind};
    for (int c = 0; c < burst->reference.colours; c++)
        for (int i = 0; i < DN_DCT_AREA; i++) {
            const int octave = samples->octaves[i];
            const float unit = patch->gains[c] * burst->precision[c][i] /
                               (float)((c ? 2 : 1) * samples->members[octave]);
            const float difference = patch->differences[c][i];
            sample.difference.of[c > 0][octave] += unit * difference * difference;
            if (c == 0 && i > 0)
                sample.own[octave] += unit * patch->luma[i] * patch->luma[i];
        }
    /* Where both are clipped, there is no noise to see. */
    if (sample.difference.of[0][NOISE_OCTAVE] > 1e-3F)
        samples->items[samples->count++] = sample;
}

static float coarse_of(const float *octaves)
{
    return octaves[0] + octaves[1];
}

/* Something has moved where the coarse detail differs by far more than it usually does, and by a
 * good part of what the reference has. */
static void drop_motion(Samples *samples)
{
    const Sample *const end = samples->items + samples->count;
    for (int i = 0; i < samples->count; i++)
        samples->spare[i] = coarse_of(samples->items[i].difference.of[0]);
    const float most = 6 * dn_quantile(samples->spare, samples->count, 0.4);
    samples->count = 0;
    for (const Sample *sample = samples->items; sample < end; sample++)
        if (coarse_of(sample->difference.of[0]) <=
            fmaxf(most, contrast_share * coarse_of(sample->own)))
            samples->items[samples->count++] = *sample;
}

static int by_class(const void *a, const void *b)
{
    return ((const Sample *)a)->kind - ((const Sample *)b)->kind;
}

static Sample median_of(const Sample *first, int count, float *spare)
{
    Sample median = {0};
    for (int k = 0; k <= OCTAVES; k++) {
        for (int part = 0; part < PARTS; part++) {
            for (int i = 0; i < count; i++)
                spare[i] = first[i].difference.of[part][k];
            /* Of Gaussian noise, the median of one square is 0.45, and of two's mean 0.69. */
            median.difference.of[part][k] = dn_quantile(spare, count, 0.5) / (k < MEAN ? 1
                                                                              : part   ? 0.69F
                                                                                       : 0.45F);
        }
        for (int i = 0; k < OCTAVES && i < count; i++)
            spare[i] = first[i].own[k];
        if (k < OCTAVES)
            median.own[k] = dn_quantile(spare, count, 0.5);
    }
    return median;
}

/* Ripples that are fainter than the noise differ at low frequencies alone. So does a camera's
 * processed noise, and only the estimator's odds of `processing` tell the two apart. */
static Energies noise_in(const Sample *median, const Energies *whole, float processing)
{
    const bool agrees = median->difference.of[0][0] < 2 * contrast_share * median->own[0];
    Energies noise;
    for (int part = 0; part < PARTS; part++) {
        const float *const difference = median->difference.of[part];
        const float most = agrees ? INFINITY : 2 * whole->of[part][NOISE_OCTAVE];
        const float fine = dn_clamp(difference[NOISE_OCTAVE], 1, fmaxf(most, 1));
        for (int k = 0; k < OCTAVES; k++)
            noise.of[part][k] =
                dn_clamp(difference[k], least_excess,
                         fine * (1 + 2 * processing) + contrast_share / 2 * median->own[k]);
        noise.of[part][MEAN] =
            dn_clamp(difference[MEAN], noise.of[part][0], noise.of[part][0] * (1 + 8 * processing));
    }
    return noise;
}

/* A JPEG's noise varies from patch to patch far more than Gaussian noise does. Motion only raises
 * energies, so their spread is taken from the lower half. */
static float spread_of(Samples *samples, const Sample *first, int count, const Energies *noise)
{
    for (int i = 0; i < count; i++) {
        float wholes[PARTS] = {0};
        for (int part = 0; part < PARTS; part++)
            for (int k = 0; k < OCTAVES; k++)
                wholes[part] += first[i].difference.of[part][k] / noise->of[part][k] *
                                (float)samples->members[k] / DN_DCT_AREA;
        samples->spare[i] = fmaxf(wholes[0], wholes[1]);
    }
    const float lower = dn_quantile(samples->spare, count, 0.2);
    const float middle = samples->spare[count / 2];
    return middle * powf(middle / lower, 4);
}

/* Of so many classes from `kind` on. With too few samples in them, it is the one to fall back on.
 */
static Excess excess_of(const DnBurst *burst, Samples *samples, int kind, int kinds,
                        const Energies *whole, Excess fallback)
{
    int start = 0, end = 0;
    for (const Sample *sample = samples->items; sample < samples->items + samples->count;
         sample++) {
        start += sample->kind < kind;
        end += sample->kind < kind + kinds;
    }
    if (end - start < FEWEST_SAMPLES)
        return fallback;
    const float processing = (float)dn_ramp(burst->noise.profile.processing, 0.05, 0.4);
    const Sample *const first = &samples->items[start];
    const Sample median = median_of(first, end - start, samples->spare);
    Excess excess = {noise_in(&median, whole, processing), 1};
    excess.leniency =
        dn_clamp(spread_of(samples, first, end - start, &excess.noise) / DN_PATCH_TOLERANCE,
                 1 + 1.2F * processing, 2 + 2 * processing);
    /* Where the class differs by more than noise can, much of it is in motion. */
    excess.leniency *=
        fminf(1.2F * excess.noise.of[0][0] / (median.difference.of[0][0] + 1e-6F), 1);
    return excess;
}

static void correct_profile(const Energies *usual, int colours, DnProfile *profile)
{
    double before = 0, after = 0;
    for (int c = 0; c < DN_CHANNELS; c++) {
        before += pow(dn_profile_channel_gain(profile, c), 2);
        for (int b = 0; b < DN_BANDS; b++) {
            const double place = octave_of(dn_band_frequency(b));
            const int octave = dn_min((int)place, OCTAVES - 2);
            const float *const pair = usual->of[c > 0 && colours > 1] + octave;
            const double excess = pair[0] + (place - octave) * (pair[1] - pair[0]);
            profile->spectrum[c][b] *= sqrt(fmax(excess / harmless_excess, 1));
        }
        after += pow(dn_profile_channel_gain(profile, c), 2);
    }
    dn_profile_move_into_sigma(profile, sqrt(after / (before + 1e-30)));
}

static void measure_classes(DnBurst *burst, Samples *samples, bool given)
{
    const Excess none = {{{{1, 1, 1, 1, 1}, {1, 1, 1, 1, 1}}}, 1};
    const Energies whole =
        samples->count > 0 ? median_of(samples->items, samples->count, samples->spare).difference
                           : none.noise;
    const Excess usual = excess_of(burst, samples, 0, DN_CLASSES, &whole, none);
    Excess of_contrast = usual;
    for (int kind = 0; kind < DN_CLASSES; kind++) {
        if (kind % DN_TONES == 0)
            of_contrast = excess_of(burst, samples, kind, DN_TONES, &whole, of_contrast);
        const Excess own = excess_of(burst, samples, kind, 1, &whole, of_contrast);
        burst->leniency[kind] = fmaxf(own.leniency, 1);
        for (int c = 0; c < burst->reference.colours; c++)
            for (int i = 0; i < DN_DCT_AREA; i++)
                burst->tolerated[kind][c][i] = burst->precision[c][i] / own.leniency /
                                               own.noise.of[c > 0][samples->octaves[i]];
    }
    if (!given)
        correct_profile(&usual.noise, burst->reference.colours, &burst->noise.profile);
}

DnStatus dn_burst_measure_excess(DnBurst *burst, bool given, DnTeam *team)
{
    Samples *const samples = calloc(1, sizeof *samples);
    if (!samples)
        return DN_ERROR_MEMORY;
    for (int i = 0; i < DN_DCT_AREA; i++) {
        samples->octaves[i] = i ? (int)lround(octave_of(dn_dct_frequency(i))) : MEAN;
        samples->members[samples->octaves[i]]++;
    }
    DnPatchReader reader = {.burst = burst};
    for (int i = 0, taken = 0;
         i < burst->count && taken < MOST_FRAMES && dn_team_advance(team, 0) == DN_OK; i++) {
        const DnAlignedFrame *const frame = &burst->frames[i];
        if (frame->used && frame->resembles && !frame->blurred && !frame->copy) {
            dn_team_stop(team, dn_sample_patches(&reader, frame, add_sample, samples));
            taken++;
        }
    }
    dn_patches_release(&reader);
    if (samples->count > 0)
        drop_motion(samples);
    qsort(samples->items, samples->count, sizeof(Sample), by_class);
    measure_classes(burst, samples, given);
    free(samples);
    return team->status;
}
