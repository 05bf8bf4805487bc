/* Across the lines, the pieces' means are split into octaves. In each, a line's offset is the
 * weighted mean of its pieces, shrunk by
 *
 *     stripes / (stripes + error + excess)
 *
 * These are variances: of the stripes, from what the line's two halves have in common; of that
 * mean, from how the pieces disagree; and of what more there is nearby than stripes explain. */
#include "core/noise/stripe_fit.h"

#include <stddef.h>

#include "core/base/maths.h"

enum {
    OCTAVES = 5, /* What is wider than 64 lines counts as picture. */
    FEWEST_LINES = 32,
    LONGEST_PERIOD = 128,
    SAMPLES = 4096, /* From which a quantile is taken. */
};

/* How many times the variance of an octave may be that of the one before. White stripes have 0.3
 * to 0.5. The wider a band, the more a picture can look like it. */
static const float most_growth[OCTAVES] = {0, 4, 3, 1, 0.6F};

/* One value for each line. */
typedef struct {
    float *mean, *error, *common, *energy, *spare;
} LineFits;

typedef struct {
    const DnSegments *segments;
    size_t size;
    int middle; /* As many pieces are present before this one as from it on. */
    float *band, *squares, *energies;
    LineFits fits;
} Work;

bool dn_segments_init(DnSegments *segments, int lines, int count, int colours)
{
    const size_t size = (size_t)lines * count;
    *segments =
        (DnSegments){lines, count, colours, {0}, calloc(size * (colours + 1), sizeof(float))};
    for (int c = 0; segments->roughness && c < colours; c++)
        segments->means[c] = segments->roughness + size * (c + 1);
    return segments->roughness != NULL;
}

void dn_segments_release(DnSegments *segments)
{
    free(segments->roughness);
    *segments = (DnSegments){0};
}

/* The mean over `radius` lines to each side, of a table with `count` values for each line. */
static void average(const float *in, int lines, ptrdiff_t count, int radius, float *out)
{
    for (ptrdiff_t i = 0; i < count; i++) {
        double sum = 0;
        for (int line = -radius; line < lines; line++) {
            sum += line + radius < lines ? in[(line + radius) * count + i] : 0;
            sum -= line > radius ? in[(line - radius - 1) * count + i] : 0;
            if (line >= 0)
                out[line * count + i] = (float)(sum / (dn_min(line + radius, lines - 1) -
                                                       dn_max(line - radius, 0) + 1));
        }
    }
}

/* Of the values whose `present` is positive; 0 if there are none. */
static float quantile_of(const float *values, const float *present, size_t size, double share)
{
    float samples[SAMPLES];
    int count = 0;
    /* An odd step meets every piece of a line in turn. */
    for (size_t i = 0; i < size; i += (size / SAMPLES + 1) | 1)
        if (present[i] > 0)
            samples[count++] = values[i];
    return count ? dn_quantile(samples, count, share) : 0;
}

/* Moves the next octave from `means` to the work's band. Beyond the ends the lines are mirrored. */
static void split_off(const Work *work, float *means, int octave)
{
    const int lines = work->segments->lines;
    const ptrdiff_t count = work->segments->count;
    for (int line = 0; line < lines; line++) {
        const float *const before = means + dn_mirror(line - (1 << octave), lines) * count;
        const float *const after = means + dn_mirror(line + (1 << octave), lines) * count;
        for (ptrdiff_t i = 0; i < count; i++)
            work->band[line * count + i] = (2 * means[line * count + i] - before[i] - after[i]) / 4;
    }
    for (size_t i = 0; i < work->size; i++) {
        means[i] -= work->band[i];
        work->squares[i] = work->band[i] * work->band[i];
    }
}

/* A piece weighs by how plain its surroundings are, but none more than those at `plain`: or a clean
 * border would decide that there are no stripes. */
static void fit_line(const Work *work, int line, float plain)
{
    const int count = work->segments->count;
    const size_t first = (size_t)line * count;
    const float *const band = work->band + first;
    float *const weights = work->energies + first;
    float sums[2] = {0}, totals[2] = {0};
    for (int i = 0; i < count; i++) {
        const float plainness = weights[i] > plain ? plain / weights[i] : 1;
        weights[i] = work->segments->roughness[first + i] > 0 ? plainness * plainness : 0;
        sums[i >= work->middle] += weights[i] * band[i];
        totals[i >= work->middle] += weights[i];
    }
    const float tiny = 1e-20F, total = totals[0] + totals[1] + tiny;
    const float mean = (sums[0] + sums[1]) / total;
    float error = 0;
    for (int i = 0; i < count; i++) {
        const float deviation = weights[i] / total * (band[i] - mean);
        error += deviation * deviation;
    }
    work->fits.mean[line] = mean;
    work->fits.error[line] = error;
    work->fits.energy[line] = mean * mean;
    work->fits.common[line] = sums[0] / (totals[0] + tiny) * (sums[1] / (totals[1] + tiny));
}

/* Medians, so that lines of the picture do not count unless they are everywhere. */
static float stripes_variance(const Work *work, int radius)
{
    const LineFits *const fits = &work->fits;
    const int lines = work->segments->lines;
    const float median_square_of_normal = 0.455F;
    average(fits->common, lines, 1, 2 * radius, fits->spare);
    return fminf(quantile_of(fits->spare, fits->energy, lines, 0.5),
                 quantile_of(fits->energy, fits->energy, lines, 0.5) / median_square_of_normal);
}

static void add_offsets(const Work *work, float variance, int radius, int channel,
                        const DnLines *found)
{
    const LineFits *const fits = &work->fits;
    const int lines = work->segments->lines;
    float *const error = fits->common, *const energy = fits->spare;
    average(fits->error, lines, 1, radius / 2, error);
    average(fits->energy, lines, 1, radius / 2, energy);
    for (int line = 0; line < lines; line++) {
        /* Stripes alone seldom reach this over a few lines, or three deviations in one. */
        const float usual = 3.5F * variance, limit = 3 * sqrtf(variance);
        const float excess = 2 * fmaxf(energy[line] - usual, 0);
        found->offsets[line][channel] += dn_clamp(
            fits->mean[line] * variance / (variance + error[line] + excess), -limit, limit);
    }
}

static void find_offsets(const Work *work, int channel, const DnLines *found)
{
    const DnSegments *const segments = work->segments;
    float variance = 0;
    for (int octave = 0; octave < OCTAVES; octave++) {
        const int radius = 6 << octave;
        split_off(work, segments->means[channel], octave);
        average(work->squares, segments->lines, segments->count, radius, work->energies);
        const float plain = quantile_of(work->energies, segments->roughness, work->size, 0.25);
        for (int line = 0; line < segments->lines; line++)
            fit_line(work, line, plain);
        const float own = stripes_variance(work, radius);
        variance = octave ? fminf(own, most_growth[octave] * variance) : own;
        if (!(variance > 0))
            return;
        add_offsets(work, variance, radius, channel, found);
    }
}

/* The mean product of the steps from line to line, with those `lag` further on. */
static double step_covariance(const DnLines *found, int lines, int lag)
{
    double sum = 0;
    for (int line = 1; line + lag < lines; line++)
        for (int c = 0; c < DN_CHANNELS; c++)
            sum += (double)(found->offsets[line][c] - found->offsets[line - 1][c]) *
                   (found->offsets[line + lag][c] - found->offsets[line + lag - 1][c]);
    return sum / (lines - 1 - lag);
}

/* The share of the offsets that is believed. Sensors make regular stripes too, but faint ones. */
static double credibility(const DnLines *found, int lines)
{
    double most = 0;
    for (int lag = 2; lag <= dn_min(LONGEST_PERIOD, lines / 4); lag++)
        most = fmax(most, step_covariance(found, lines, lag));
    const bool regular = most > 0.5 * step_covariance(found, lines, 0);
    return regular ? dn_ramp(found->prominence, 0.6, 0.35) : dn_ramp(found->prominence, 3, 2);
}

static void weigh_by_credibility(const DnSegments *segments, DnLines *found)
{
    const float noise = quantile_of(segments->roughness, segments->roughness,
                                    (size_t)segments->lines * segments->count, 0.35);
    double squares = 0;
    for (int line = 0; line < segments->lines; line++)
        for (int c = 0; c < DN_CHANNELS; c++)
            squares += pow(found->offsets[line][c], 2);
    found->prominence = squares > 0 ? sqrt(squares / segments->lines / noise) : 0;
    const double share = credibility(found, segments->lines);
    for (int line = 0; line < segments->lines; line++)
        for (int c = 0; c < DN_CHANNELS; c++)
            found->offsets[line][c] *= (float)share;
    found->prominence *= share;
}

static int middle_of(const DnSegments *segments)
{
    double sum = 0, present = 1e-9;
    for (size_t i = 0; i < (size_t)segments->lines * segments->count; i++)
        if (segments->roughness[i] > 0) {
            sum += (double)(i % segments->count);
            present++;
        }
    return (int)(sum / present) + 1;
}

bool dn_stripe_fit(const DnSegments *segments, DnLines *lines)
{
    const size_t length = segments->lines, size = length * segments->count;
    if (length < FEWEST_LINES)
        return true;
    float *const tables = malloc((3 * size + 5 * length) * sizeof *tables);
    lines->offsets = calloc(length, sizeof *lines->offsets);
    const bool allocated = tables && lines->offsets;
    if (allocated) {
        float *const v = tables + 3 * size;
        const Work work = {segments,
                           size,
                           middle_of(segments),
                           tables,
                           tables + size,
                           tables + 2 * size,
                           {v, v + length, v + 2 * length, v + 3 * length, v + 4 * length}};
        for (int c = 0; c < segments->colours; c++)
            find_offsets(&work, c, lines);
        weigh_by_credibility(segments, lines);
    }
    free(tables);
    /* Fainter ones vanish in what the denoiser leaves. */
    if (lines->prominence < 0.02) {
        free(lines->offsets);
        *lines = (DnLines){0};
    }
    return allocated;
}
