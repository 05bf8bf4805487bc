#include "core/noise/quiet.h"

#include "core/noise/profile_fit.h"

enum {
    FEWEST_KEPT = 32,
    LEAST_PART = 16, /* A second estimate is not worth it for less than one in so many blocks. */
};

/* Shares of the usual noise's amplitude: of all that a blank block holds, and of the noise in a
 * quiet cell. */
static const float blank_share = 0.125F, quiet_share = 0.67F;

/* If the rest reads so many times as noisy alone, the quiet part was what showed it to be texture.
 */
static const double most_rise = 25;

/* The logarithm of the luma's noise where its curve is 1, in the mean of its fine bands: twice a
 * DnBlock's `level`. */
static double unit_level(const DnSampling *sampling, const DnProfile *profile)
{
    double level = log((sampling->colours == 1 ? 1 / DN_ROOT_THIRD : 1) * profile->sigma + 1e-9);
    for (int b = DN_BANDS - DN_FINE_BANDS; b < DN_BANDS; b++)
        level += log(profile->spectrum[0][b] + 1e-9) / DN_FINE_BANDS;
    return level;
}

static double noise_level(const DnSampling *sampling, const DnProfile *profile)
{
    return unit_level(sampling, profile) +
           log(dn_mean_of_curve(sampling, profile->curve[0], 0) + 1e-9);
}

static float variance_at(const DnSampling *sampling, const DnProfile *profile, float brightness)
{
    const double unit = exp(unit_level(sampling, profile));
    DnCurve variances;
    for (int k = 0; k < DN_KNOTS; k++)
        variances.knots[k] = (float)(pow(unit * profile->curve[0][k], 2) + 1e-12);
    return dn_curve_at(&variances, brightness);
}

static bool is_blank(const DnBlock *block, double noise)
{
    return 2 * block->level < noise + logf(blank_share);
}

static bool is_quiet(const DnNoiseMap *map, int cell)
{
    return map->variance[cell] < quiet_share * quiet_share;
}

static bool touches_quiet(const DnNoiseMap *map, int cell)
{
    const int column = cell % map->columns, row = cell / map->columns;
    for (int y = dn_max(row - 1, 0); y <= dn_min(row + 1, map->rows - 1); y++)
        for (int x = dn_max(column - 1, 0); x <= dn_min(column + 1, map->columns - 1); x++)
            if (is_quiet(map, y * map->columns + x))
                return true;
    return false;
}

/* A quiet part ends somewhere inside the cells around it, so there each block is judged alone. */
static bool is_noisy(const DnBlock *block, int cell, const DnNoiseMap *map, double noise)
{
    return !is_blank(block, noise) && !is_quiet(map, cell) &&
           (2 * block->level >= noise + logf(quiet_share) || !touches_quiet(map, cell));
}

/* The blocks that were taken out of a quiet cell. */
typedef struct {
    int count;
    float brightness; /* Summed. */
} Spared;

/* A cell of blank blocks has nothing to lose, and is not spared. It stays at 1, so that it does not
 * weaken the noisy part next to it. */
static void keep_noisy(DnSampling *sampling, const DnNoiseMap *map, double noise, Spared *spared)
{
    const int count = sampling->count;
    sampling->count = 0;
    for (int i = 0; i < count; i++) {
        const int cell = sampling->cells[i];
        if (is_noisy(&sampling->blocks[i], cell, map, noise)) {
            sampling->blocks[sampling->count] = sampling->blocks[i];
            sampling->cells[sampling->count++] = cell;
        } else if (is_quiet(map, cell) && !is_blank(&sampling->blocks[i], noise)) {
            spared[cell].count++;
            spared[cell].brightness += sampling->blocks[i].brightness;
        }
    }
}

DnStatus dn_estimate_where_noisy(DnSampling *sampling, DnProfile *profile, DnNoiseMap *map,
                                 double *error)
{
    DnStatus status = dn_estimate(sampling, profile, map, error);
    if (status != DN_OK)
        return status;
    const double noise = noise_level(sampling, profile);
    int kept = 0;
    for (int i = 0; i < sampling->count; i++)
        kept += is_noisy(&sampling->blocks[i], sampling->cells[i], map, noise);
    if (kept < FEWEST_KEPT || sampling->count - kept < sampling->count / LEAST_PART)
        return DN_OK;

    Spared spared[DN_MAP_CELLS] = {{0}};
    keep_noisy(sampling, map, noise, spared);
    DnProfile second;
    DnNoiseMap second_map = *map;
    double second_error;
    status = dn_estimate(sampling, &second, &second_map, &second_error);
    if (status != DN_OK || noise_level(sampling, &second) > noise + log(most_rise))
        return status;
    for (int cell = 0; cell < map->columns * map->rows; cell++)
        if (spared[cell].count) {
            const float tone = spared[cell].brightness / (float)spared[cell].count;
            second_map.variance[cell] =
                fminf(map->variance[cell] * variance_at(sampling, profile, tone) /
                          variance_at(sampling, &second, tone),
                      1);
        }
    *profile = second;
    *map = second_map;
    *error = second_error;
    return DN_OK;
}
