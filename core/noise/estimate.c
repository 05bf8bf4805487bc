/* Even the quietest blocks hold some picture. What is known about noise takes it out of the fit.
 * The constants were tuned on the sets of docs/results.md. */
#include "core/noise/estimate.h"

#include "core/base/source.h"
#include "core/noise/fit.h"

/* Bands by their periods: about 13, 4.6, 2.9, 2.4 and 1.7 pixels. */
enum {
    LOW = 3,
    MIDDLE = 6,
    FINE = 8,
    FINER = 9,
    FINEST = 11,
};

/* How fast the amplitude falls between two bands, on logarithmic axes. */
static double slope_between(const double *power, int low, int high)
{
    return log(power[low] / power[high]) / 2 /
           log(dn_band_frequency(high) / dn_band_frequency(low));
}

static double finest_power(const double *power)
{
    return (power[FINER] + power[FINER + 1] + power[FINEST]) / 3;
}

/* Whether even the quietest blocks hold the same, so that whatever they hold is noise. */
static bool is_even(const DnFit *fit)
{
    return fit->evenness > 0.85;
}

static bool has_level_chroma(const DnFit *fit)
{
    return slope_between(fit->power[2], MIDDLE, FINEST) < 0.25;
}

/* White noise that is independent between channels shows plainly in the chroma, where a picture has
 * no fine detail. Without chroma, the luma has to be level at the top. Either may be just a floor
 * under coarser noise, such as rounding leaves, so the luma must not rise far above it. */
static bool is_white(const DnFit *fit, int colours)
{
    const double floor = finest_power(fit->power[colours - 1]);
    const double rise = sqrt(fit->power[0][MIDDLE] / floor);
    const bool level =
        colours == 1 ? slope_between(fit->power[0], FINE, FINEST) < 0.3 : has_level_chroma(fit);
    return level && rise < (is_even(fit) ? 1.6 : 3);
}

/* The variance of video luma under noise of variance 1 that is independent between R, G and B. */
static double video_luma_excess(void)
{
    return 1 + pow(DN_U_IN_VIDEO_LUMA, 2) + pow(DN_V_IN_VIDEO_LUMA, 2);
}

static void flatten(DnFit *fit, int colours)
{
    /* The survey has video luma, and white noise is denoised in the mean, which holds less. */
    for (int b = 0; colours > 1 && b < DN_BANDS; b++)
        fit->power[0][b] /= video_luma_excess();
    double level = INFINITY;
    for (int c = 0; c < colours; c++)
        level = fmin(level, finest_power(fit->power[c]));
    /* Where R, G and B differ in noise, the three opponent channels do too, by this much. */
    const double spread = 1 + 0.5 * dn_ramp(fit->evenness, 0.9, 0.95);
    for (int c = 0; c < colours; c++) {
        const double own = fmin(finest_power(fit->power[c]), level * spread);
        for (int b = 0; b < DN_BANDS; b++)
            fit->power[c][b] = own;
    }
}

/* Towards low frequencies a picture's spectrum goes on rising, while that of noise levels off. */
static void level_off(double *power, const double *slopes, double steepness)
{
    for (int b = MIDDLE - 1; b >= 0; b--) {
        const double ratio = dn_band_frequency(b + 1) / dn_band_frequency(b);
        const double most = power[b + 1] * pow(ratio, 2 * slopes[b] * steepness);
        const double extended = power[b + 1] * power[b + 1] / power[b + 2];
        power[b] = fmin(b < DN_FIRST_FINE_BAND ? extended : power[b], most);
    }
}

static void shape_like_a_camera(DnFit *fit, int colours)
{
    /* The steepest that noise may be, from each band to the next. */
    static const double luma_slopes[MIDDLE] = {0, 0, 0.1, 0.25, 0.38, 0.5};
    static const double chroma_slopes[MIDDLE] = {0.04, 0.1, 0.6, 1.3, 1.5, 1.5};
    /* JPEG rounds the chroma of quiet blocks to nothing, and leaves its noise in the others. This
     * is the least amplitude to assume, over the luma's at LOW. */
    static const double chroma_floor[DN_BANDS] = {1.7,  1.55, 1.2,  0.7,  0.4,  0.24,
                                                  0.14, 0.1,  0.07, 0.07, 0.07, 0.04};
    double *const luma = fit->power[0];
    const double steepness = dn_ramp(slope_between(luma, MIDDLE, FINER), 0, 1.5);
    level_off(luma, luma_slopes, steepness);
    for (int c = 1; c < colours; c++) {
        level_off(fit->power[c], chroma_slopes, 1);
        for (int b = 0; b < DN_BANDS; b++)
            fit->power[c][b] =
                fmax(fit->power[c][b], luma[LOW] * pow(steepness * chroma_floor[b], 2));
    }
}

/* No picture has this much in its finest chroma, and no JPEG keeps it: it is noise, as from a raw
 * converter. */
static bool has_fine_chroma_noise(const DnFit *fit, int colours)
{
    const double least_amplitude = 1.7;
    return colours > 1 && !has_level_chroma(fit) &&
           fmin(fit->power[1][FINER], fit->power[2][FINER]) > pow(least_amplitude, 2);
}

/* Signs that the quiet blocks are texture: they are uneven, they are not Gaussian, and they have no
 * colour. Each counts up to 1, and real noise often shows one of them. Unevenness counts twice if
 * the spectrum falls like a picture's, as 1 / frequency. */
static double doubt(const DnFit *fit, int colours)
{
    const double chroma = colours > 1 ? (fit->power[1][LOW] + fit->power[2][LOW]) / 2 : 0;
    const double uneven = dn_ramp(fit->evenness, 0.8, 0.4),
                 peaked = dn_ramp(fit->kurtosis, 3.3, 4.5);
    const bool coloured = chroma > 0.01;
    const double picture_like = dn_ramp(slope_between(fit->power[0], MIDDLE, FINER), 1.4, 0.9);
    return uneven * (1 + picture_like) + peaked +
           (coloured ? dn_ramp(sqrt(chroma / fit->power[0][LOW]), 0.5, 0.15) : uneven / 2);
}

/* The share of the variance that is believed to be noise. */
static double trust(const DnFit *fit, int colours)
{
    return exp(-4 * fmax(doubt(fit, colours) - 1, 0));
}

static void discount(DnFit *fit, int colours, double trusted)
{
    /* Removing noise of up to this amplitude at MIDDLE harms no picture visibly. */
    const double harmless = 4.5;
    /* Where even the quietest blocks are edges, the picture is a drawing. */
    const double photographic = dn_ramp(fit->kurtosis, 8, 5);
    /* JPEG rounds weak noise away in the quiet blocks, which leaves the rest there peaked. */
    const double rounded =
        dn_ramp(fit->kurtosis, 3.3, 3.9) * dn_ramp(sqrt(fit->power[0][MIDDLE]), 12, 6);
    const double factor = pow(1 + 0.3 * rounded, 2) * fmax(photographic * photographic, 1e-6) *
                          fmin(fmax(trusted, harmless * harmless / fit->power[0][MIDDLE]), 1);
    for (int c = 0; c < colours; c++)
        for (int b = 0; b < DN_BANDS; b++)
            fit->power[c][b] *= factor;
}

/* With fine chroma noise to go by, the luma's is no stronger than noise that is independent between
 * R, G and B would make it. Only at the finest scales, which demosaicing takes out of the chroma,
 * may it be, and only as far as it is trusted. */
static void bound_luma_by_chroma(DnFit *fit, double trusted)
{
    double *const luma = fit->power[0];
    for (int b = DN_FIRST_FINE_BAND; b < DN_BANDS; b++) {
        const double independent = video_luma_excess() * (fit->power[1][b] + fit->power[2][b]) / 2;
        const double demosaiced = b > MIDDLE ? fmin(luma[b] * trusted, luma[b - 1]) : 0;
        luma[b] = fmin(luma[b], fmax(independent, demosaiced));
    }
}

static DnProfile to_profile(const DnFit *fit, int colours)
{
    DnProfile profile;
    double variance = 0;
    for (int c = 0; c < DN_CHANNELS; c++) {
        const int from = c < colours ? c : 0;
        for (int k = 0; k < DN_KNOTS; k++)
            profile.curve[c][k] = sqrtf(fit->curves[from].knots[k]);
        for (int b = 0; b < DN_BANDS; b++)
            profile.spectrum[c][b] = sqrt(fit->power[from][b]);
        variance += pow(dn_profile_channel_gain(&profile, c), 2) / DN_CHANNELS;
    }
    profile.sigma = sqrt(variance);
    for (int c = 0; c < DN_CHANNELS; c++)
        for (int b = 0; b < DN_BANDS; b++)
            profile.spectrum[c][b] /= profile.sigma;
    return profile;
}

DnStatus dn_estimate(const DnSurvey *survey, DnProfile *profile)
{
    const int colours = survey->colours;
    DnFit fit;
    DnStatus status = dn_fit(survey, DN_FIT_EACH_CHANNEL, &fit);
    if (status != DN_OK)
        return status;
    if (is_white(&fit, colours)) {
        status = dn_fit(survey, DN_FIT_FINEST, &fit);
        flatten(&fit, colours);
    } else if (has_fine_chroma_noise(&fit, colours)) {
        if (!is_even(&fit))
            bound_luma_by_chroma(&fit, trust(&fit, colours));
        shape_like_a_camera(&fit, colours);
    } else {
        const double trusted = trust(&fit, colours);
        shape_like_a_camera(&fit, colours);
        discount(&fit, colours, trusted);
    }
    *profile = to_profile(&fit, colours);
    return status;
}
