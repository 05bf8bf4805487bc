#include "core/pipeline/plan.h"

#include "core/models/bundled.h"
#include "core/noise/measure.h"
#include "core/stages/dct2net.h"

DnAssumedNoise dn_plan_noise(const DnPlan *plan, double threshold_scale)
{
    DnAssumedNoise noise = {&plan->assumed, plan->colours, {0}, threshold_scale, &plan->map, 0};
    for (int c = 0; c < plan->colours; c++)
        noise.sigma[c] = plan->profile.sigma / DN_LEVELS * plan->strengths[c];
    return noise;
}

static DnProfile with_strengths(DnProfile profile, const DnSettings *settings)
{
    /* In cycles per pixel, and on the sRGB curve. */
    const double speckle = 0.2, blotches = 0.05, mid_grey = 0.5, shadows = 0.125;
    for (int c = 0; c < DN_CHANNELS; c++) {
        for (int b = 0; b < DN_BANDS; b++)
            profile.spectrum[c][b] *=
                1 + (settings->coarse_strength - 1) *
                        dn_ramp(log(dn_band_frequency(b)), log(speckle), log(blotches));
        for (int k = 0; k < DN_KNOTS; k++) {
            const double depth = dn_ramp(k / (DN_KNOTS - 1.0), mid_grey, shadows);
            profile.curve[c][k] *=
                1 + (settings->shadow_strength - 1) * depth * depth * (3 - 2 * depth);
        }
    }
    return profile;
}

void dn_plan_begin(DnPlan *plan, const DnJob *job)
{
    plan->settings = job->settings;
    plan->profile = dn_profile_in_use(&job->profile, &job->settings);
    plan->assumed = with_strengths(plan->profile, &job->settings);
    plan->colours = job->layer.colours;
    plan->repairs = dn_repairs_for(&job->settings, &job->stripes);
    plan->keys = dn_cache_keys(job);
    plan->sharpen = dn_sharpen_plan(&plan->profile, &job->settings, plan->colours);
    for (int c = 0; c < plan->colours; c++) {
        plan->strengths[c] = c ? job->settings.chroma_strength : job->settings.luma_strength;
        plan->active[c] = plan->profile.sigma / DN_LEVELS * plan->strengths[c] > 0;
    }
}

static DnStatus plan_dct2net(DnPlan *plan, const DnJob *job, DnLearnedDesign design)
{
    const DnTransform *transform = job->transform;
    if (!transform) {
        const DnStatus status =
            dn_bundled_transform(job->settings.patch_size, design.family, &transform);
        if (status != DN_OK)
            return status;
    }
    const DnAssumedNoise noise = dn_plan_noise(plan, design.threshold_scale);
    plan->learned_channels = design.channels;
    plan->learned_share = design.share;
    for (int c = 0; c < design.channels; c++)
        dn_thresholds_for_transform(&noise, c, transform, &plan->thresholds[c]);
    if (!dn_dct2net_pack(&plan->transform, transform, dn_brightness_scale(plan->colours),
                         &plan->transform_storage))
        return DN_ERROR_MEMORY;
    plan->transform.thinning = design.thinning;
    return DN_OK;
}

DnStatus dn_plan_finish(DnPlan *plan, const DnJob *job, DnLearnedDesign design)
{
    const DnSettings *const settings = &plan->settings;
    const bool learned = design.channels > 0 && settings->method != DN_METHOD_DCT &&
                         settings->output != DN_OUTPUT_MASK;
    return learned ? plan_dct2net(plan, job, design) : DN_OK;
}

void dn_plan_release(DnPlan *plan)
{
    dn_buffer_release(&plan->transform_storage);
}
