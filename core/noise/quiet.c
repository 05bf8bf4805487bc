#include "core/noise/quiet.h"

#include "core/noise/estimate.h"

enum {
    FEWEST_KEPT = 32,
    LEAST_PART = 16, /* A second estimate is not worth it for less than one in so many blocks. */
};

/* Shares of the usual noise's amplitude: of all that a blank block holds, and of the noise in a
 * quiet cell. */
static const float blank_share = 0.125F, quiet_share = 0.55F;

/* If the rest reads so many times as noisy alone, the quiet part was what showed it to be texture.
 */
static const double most_rise = 2.5;

/* The logarithm of the luma's noise, in the mean of its fine bands: twice a DnBlock's `level`. */
static double noise_level(const DnSurvey *survey, const DnProfile *profile)
{
    const double as_rgb = survey->colours == 1 ? 1 / DN_ROOT_THIRD : 1;
    double level =
        log(as_rgb * profile->sigma * dn_mean_of_curve(survey, profile->curve[0], 0) + 1e-9);
    for (int b = DN_BANDS - DN_FINE_BANDS; b < DN_BANDS; b++)
        level += log(profile->spectrum[0][b] + 1e-9) / DN_FINE_BANDS;
    return level;
}

static bool is_blank(const DnBlock *block, double noise)
{
    return 2 * block->level < noise + logf(blank_share);
}

static bool is_quiet(const DnNoiseMap *map, int cell)
{
    return map->variance[cell] < quiet_share * quiet_share;
}

DnStatus dn_estimate_where_noisy(DnSurvey *survey, DnProfile *profile, DnNoiseMap *map,
                                 double *error)
{
    DnStatus status = dn_estimate(survey, profile, map, error);
    if (status != DN_OK)
        return status;
    const DnNoiseMap first = *map;
    const double noise = noise_level(survey, profile);
    const int count = survey->count;
    int kept = 0;
    for (int i = 0; i < count; i++)
        kept += !is_blank(&survey->blocks[i], noise) && !is_quiet(&first, survey->cells[i]);
    if (kept < FEWEST_KEPT || count - kept < count / LEAST_PART)
        return DN_OK;

    /* A cell of blank blocks has nothing to lose. It stays at 1, so that it does not weaken the
     * noisy part next to it. */
    bool spared[DN_MAP_CELLS] = {false};
    survey->count = 0;
    for (int i = 0; i < count; i++) {
        const int cell = survey->cells[i];
        if (is_blank(&survey->blocks[i], noise))
            continue;
        spared[cell] = is_quiet(&first, cell);
        if (!spared[cell]) {
            survey->blocks[survey->count] = survey->blocks[i];
            survey->cells[survey->count++] = cell;
        }
    }
    DnProfile second;
    double second_error;
    status = dn_estimate(survey, &second, map, &second_error);
    const double rise = status == DN_OK ? exp(noise_level(survey, &second) - noise) : INFINITY;
    if (rise > most_rise) {
        *map = first;
        return status;
    }
    *profile = second;
    *error = second_error;
    for (int cell = 0; cell < first.columns * first.rows; cell++)
        if (spared[cell])
            map->variance[cell] = fminf(first.variance[cell] / (float)(rise * rise), 1);
    return DN_OK;
}
