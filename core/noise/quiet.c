#include "core/noise/quiet.h"

enum {
    FEWEST_KEPT = 32,
    LEAST_PART = 16, /* A second estimate is not worth it for less than one in so many blocks. */
};

/* Shares of the usual noise's amplitude: of all that a blank block holds, and of the noise in a
 * quiet cell. */
static const float blank_share = 0.125F, quiet_share = 0.67F;
static const float chroma_apart = 2.5F; /* A ratio of amplitudes. */

/* If the rest reads so many times as noisy alone, the quiet part was what showed it to be texture.
 */
static const double most_rise = 25;
/* Tones with less noise are natural. They are left out only if the rest then reads so many times as
 * noisy, and with more confidence; or with much more. */
static const double least_rise_without_tones = 1.2;

/* The luma's noise in the mean of its fine bands, whose logarithm is twice a DnBlock's `level`. */
static DnCurve fine_variances(const DnSampling *sampling, const DnProfile *profile)
{
    double level = log((sampling->colours == 1 ? 1 / DN_ROOT_THIRD : 1) * profile->sigma + 1e-9);
    for (int b = DN_BANDS - DN_FINE_BANDS; b < DN_BANDS; b++)
        level += log(profile->spectrum[0][b] + 1e-9) / DN_FINE_BANDS;
    DnCurve variances;
    for (int k = 0; k < DN_KNOTS; k++)
        variances.knots[k] = (float)(pow(exp(level) * profile->curve[0][k], 2) + 1e-12);
    return variances;
}

/* The logarithm of that noise over the blocks, where the map is 1. */
static double noise_level(const DnSampling *sampling, const DnProfile *profile)
{
    const DnCurve variances = fine_variances(sampling, profile);
    double sum = 0;
    for (int i = 0; i < sampling->count; i++)
        sum += dn_curve_at(&variances, sampling->blocks[i].brightness);
    return log(sum / sampling->count) / 2;
}

/* How the noise of each cell compares with the usual. */
typedef struct {
    DnNoiseMap map;
    double usual; /* As a logarithm. */
} Levels;

/* By its place and by its tones. A plain area of one tone may be explained by either. */
static Levels levels_with_tones(const DnSampling *sampling, const DnEstimate *estimate)
{
    const DnCurve variances = fine_variances(sampling, &estimate->profile);
    Levels levels = {.map = estimate->map};
    float sums[DN_MAP_CELLS] = {0}, counts[DN_MAP_CELLS] = {0};
    for (int i = 0; i < sampling->count; i++) {
        sums[sampling->cells[i]] += dn_curve_at(&variances, sampling->blocks[i].brightness);
        counts[sampling->cells[i]]++;
    }
    const int cells = levels.map.columns * levels.map.rows;
    for (int cell = 0; cell < cells; cell++)
        levels.map.variance[cell] *= sums[cell] / fmaxf(counts[cell], 1);
    levels.usual = dn_usual_level(&levels.map);
    for (int cell = 0; cell < cells; cell++)
        levels.map.variance[cell] *= (float)exp(-2 * levels.usual);
    return levels;
}

static bool is_blank(const DnBlock *block, const Levels *levels)
{
    return 2 * block->level < levels->usual + logf(blank_share);
}

static bool is_quiet(const Levels *levels, int cell)
{
    return levels->map.variance[cell] < quiet_share * quiet_share;
}

static bool touches_quiet(const Levels *levels, int cell)
{
    const int columns = levels->map.columns, column = cell % columns, row = cell / columns;
    for (int y = dn_max(row - 1, 0); y <= dn_min(row + 1, levels->map.rows - 1); y++)
        for (int x = dn_max(column - 1, 0); x <= dn_min(column + 1, columns - 1); x++)
            if (is_quiet(levels, y * columns + x))
                return true;
    return false;
}

/* A quiet part ends somewhere inside the cells around it, so there each block is judged alone. */
static bool is_noisy(const DnBlock *block, int cell, const Levels *levels)
{
    return !is_blank(block, levels) && !is_quiet(levels, cell) &&
           (2 * block->level >= levels->usual + logf(quiet_share) || !touches_quiet(levels, cell));
}

/* The logarithm of its amplitude in the middle bands, where even a JPEG has some. */
static float chroma_level(const DnBlock *block)
{
    const int bands = 4;
    float sum = 0;
    for (int b = DN_SURROUND_BANDS; b < DN_SURROUND_BANDS + bands; b++)
        sum += block->shape[1][b] + block->shape[2][b];
    return 2 * block->level + sum / (float)bands;
}

/* Print or a drawing on the quiet part hides its luma, but leaves its chroma. So if the two parts'
 * chroma is far apart, blocks under this belong to the quiet one. `spare` has a float for each. */
static float least_noisy_chroma(const DnSampling *all, const Levels *levels, float *spare)
{
    float medians[2];
    for (int noisy = 0; noisy < 2; noisy++) {
        int count = 0;
        for (int i = 0; i < all->count; i++)
            if (is_noisy(&all->blocks[i], all->cells[i], levels) == noisy)
                spare[count++] = chroma_level(&all->blocks[i]);
        if (count == 0)
            return -INFINITY;
        medians[noisy] = dn_quantile(spare, count, 0.5);
    }
    return medians[1] - medians[0] > logf(chroma_apart) ? (2 * medians[0] + medians[1]) / 3
                                                        : -INFINITY;
}

/* False when memory is short. Release `noisy` whatever this returns. */
static bool choose_noisy(const DnSampling *all, const Levels *levels, DnSampling *noisy)
{
    *noisy = *all;
    noisy->count = 0;
    noisy->blocks = malloc(all->count * sizeof *noisy->blocks);
    noisy->cells = malloc(all->count * sizeof *noisy->cells);
    float *const spare = malloc(all->count * sizeof *spare);
    const bool allocated = noisy->blocks && noisy->cells && spare;
    const float least_chroma = allocated ? least_noisy_chroma(all, levels, spare) : 0;
    for (int i = 0; allocated && i < all->count; i++)
        if (is_noisy(&all->blocks[i], all->cells[i], levels) &&
            chroma_level(&all->blocks[i]) >= least_chroma) {
            noisy->blocks[noisy->count] = all->blocks[i];
            noisy->cells[noisy->count++] = all->cells[i];
        }
    free(spare);
    return allocated;
}

/* Quiet cells keep the noise that `first` gave them. A cell of blank blocks has nothing to lose. It
 * stays at 1, so that it does not weaken the noisy part next to it. */
static void spare_quiet(const DnSampling *all, const Levels *levels, const DnEstimate *first,
                        DnEstimate *second)
{
    const DnCurve before = fine_variances(all, &first->profile);
    const DnCurve after = fine_variances(all, &second->profile);
    float tones[DN_MAP_CELLS] = {0}, counts[DN_MAP_CELLS] = {0};
    for (int i = 0; i < all->count; i++)
        if (is_quiet(levels, all->cells[i]) && !is_blank(&all->blocks[i], levels)) {
            tones[all->cells[i]] += all->blocks[i].brightness;
            counts[all->cells[i]]++;
        }
    for (int cell = 0; cell < all->columns * all->rows; cell++)
        if (counts[cell] > 0) {
            const float tone = tones[cell] / counts[cell];
            second->map.variance[cell] = fminf(
                first->map.variance[cell] * dn_curve_at(&before, tone) / dn_curve_at(&after, tone),
                1);
        }
}

/* If the estimate is replaced, `kept` gets the blocks that it comes from. */
static DnStatus estimate_again(const DnSampling *all, bool by_tones, DnEstimate *estimate,
                               DnSampling *kept)
{
    const Levels levels = by_tones ? levels_with_tones(all, estimate)
                                   : (Levels){estimate->map, noise_level(all, &estimate->profile)};
    DnSampling noisy;
    DnEstimate second;
    DnStatus status = choose_noisy(all, &levels, &noisy) ? DN_OK : DN_ERROR_MEMORY;
    const bool worthwhile = status == DN_OK && noisy.count >= FEWEST_KEPT &&
                            all->count - noisy.count >= all->count / LEAST_PART;
    status = worthwhile ? dn_estimate(&noisy, &second) : status;
    if (worthwhile && status == DN_OK) {
        const double rise = exp(noise_level(&noisy, &second.profile) - levels.usual);
        const bool convinces =
            second.error < estimate->error * (rise >= least_rise_without_tones ? 1 : 0.75);
        if (rise <= most_rise && (!by_tones || convinces)) {
            spare_quiet(all, &levels, estimate, &second);
            *estimate = second;
            dn_sampling_release(kept);
            *kept = noisy;
            return DN_OK;
        }
    }
    dn_sampling_release(&noisy);
    return status;
}

DnStatus dn_estimate_where_noisy(DnSampling *sampling, DnEstimate *estimate)
{
    DnSampling kept = {0};
    DnStatus status = dn_estimate(sampling, estimate);
    for (int by_tones = 0; status == DN_OK && by_tones < 2; by_tones++)
        status = estimate_again(sampling, by_tones, estimate, &kept);
    if (kept.count > 0) {
        dn_sampling_release(sampling);
        *sampling = kept;
    }
    return status;
}
