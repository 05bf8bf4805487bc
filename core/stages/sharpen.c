#include "core/stages/sharpen.h"

#include "core/base/filter.h"

enum {
    NEAR = 2, /* Radius of the window whose least and greatest value hold the result. */
    SPAN = 4, /* Pixels that share one reading of the noise's map. */
};

_Static_assert(DN_SHARPEN_REACH == 2 * DN_BLUR_RADIUS, "it blurs twice");

/* At the full amount, an edge that is blurred by 3 pixels becomes a quarter steeper. */
static const float full_gain = 1.5F;
/* The result may leave the nearby values by this share of their range. */
static const float overshoot = 0.04F;

DnSharpenPlan dn_sharpen_plan(const DnProfile *profile, const DnSettings *settings, int colours)
{
    /* What is left of the noise spans about a third of its deviation, and four where none went. */
    const double kept = 1 - fmin(settings->luma_strength, 1), faintest = 0.6 + 4 * kept;
    const double noise = profile->sigma / DN_LEVELS * dn_profile_channel_gain(profile, 0);
    DnSharpenPlan plan = {(float)settings->sharpen, dn_brightness_scale(colours), {{0}}};
    for (int k = 0; k < DN_KNOTS; k++)
        plan.variances.knots[k] = (float)(pow(faintest * noise * profile->curve[0][k], 2) + 1e-12);
    return plan;
}

/* Of NEAR values to each side, `step` apart. */
static void extremes_row(const float *restrict lows, const float *restrict highs, ptrdiff_t step,
                         int width, float *restrict least, float *restrict most)
{
    for (int x = 0; x < width; x++) {
        float low = lows[x], high = highs[x];
        for (ptrdiff_t i = -NEAR; i <= NEAR; i++) {
            low = lows[x + i * step] < low ? lows[x + i * step] : low;
            high = highs[x + i * step] > high ? highs[x + i * step] : high;
        }
        least[x] = low;
        most[x] = high;
    }
}

static bool find_bounds(const DnPlane *luma, DnRect rect, DnPlane *least, DnPlane *most,
                        DnScratch scratch)
{
    const DnRect tall = {rect.x, rect.y - NEAR, rect.width, rect.height + 2 * NEAR};
    DnPlane *const row_least = dn_take_planes(&scratch, 1), *const row_most =
                                                                dn_take_planes(&scratch, 1);
    if (!dn_plane_shape(row_least, tall) || !dn_plane_shape(row_most, tall) ||
        !dn_plane_shape(least, rect) || !dn_plane_shape(most, rect))
        return false;
    for (int y = tall.y; y < dn_bottom(tall); y++)
        extremes_row(dn_at(luma, rect.x, y), dn_at(luma, rect.x, y), 1, rect.width,
                     dn_at(row_least, rect.x, y), dn_at(row_most, rect.x, y));
    for (int y = rect.y; y < dn_bottom(rect); y++)
        extremes_row(dn_at(row_least, rect.x, y), dn_at(row_most, rect.x, y), row_least->stride,
                     rect.width, dn_at(least, rect.x, y), dn_at(most, rect.x, y));
    return true;
}

static bool blur_twice(const DnPlane *luma, DnRect rect, DnPlane *blurred, DnScratch scratch)
{
    DnPlane *const once = dn_take_planes(&scratch, 1), *const spare = dn_take_planes(&scratch, 1);
    return dn_blur(luma, dn_wide_gaussian, dn_grow(rect, DN_BLUR_RADIUS), once, spare) &&
           dn_blur(once, dn_wide_gaussian, rect, blurred, spare);
}

bool dn_sharpen(const DnSharpenPlan *plan, const DnNoiseMap *map, const DnPlane *noisy,
                const DnPlane *removed, DnRect rect, DnPlane *added, DnScratch scratch)
{
    DnPlane *const luma = dn_take_planes(&scratch, 1);
    DnPlane *const least = dn_take_planes(&scratch, 1), *const most = dn_take_planes(&scratch, 1);
    if (!dn_plane_difference(noisy, removed, dn_grow(rect, DN_SHARPEN_REACH), luma) ||
        !blur_twice(luma, rect, added, scratch) || !find_bounds(luma, rect, least, most, scratch))
        return false;
    for (int y = rect.y; y < dn_bottom(rect); y++) {
        float place = 1;
        for (int x = rect.x; x < dn_right(rect); x++) {
            if (x == rect.x || x % SPAN == 0)
                place = dn_map_at(map, x - x % SPAN, y);
            float *const out = dn_at(added, x, y);
            const float value = *dn_at(luma, x, y), smooth = *out;
            const float low = *dn_at(least, x, y), high = *dn_at(most, x, y), range = high - low;
            /* In full from twice the faintest step on. */
            const float faintest =
                place * dn_curve_at(&plan->variances, smooth * plan->brightness_scale);
            const float share = plan->amount * dn_clamp((range * range / faintest - 1) / 3, 0, 1);
            *out = dn_clamp(value + share * full_gain * (value - smooth), low - overshoot * range,
                            high + overshoot * range) -
                   value;
        }
    }
    return true;
}
