/* The model for photographs: noise that follows a measured profile. */
#include "core/models/bundled.h"
#include "core/noise/spectrum.h"
#include "core/pipeline/hybrid.h"
#include "core/stages/cast.h"
#include "core/stages/coarse.h"

_Static_assert(DN_MASK_REACH_MAX + DN_DCT_REACH <= DN_COARSE_REACH,
               "the coarse pass reaches furthest");

/* These designs were tuned on cc15 and polyu-canon, and on the sweep and train/sidd. Luma and
 * chroma thresholds are in deviations of the noise. */
static const DnPassDesign first_pass = {
    .reduction = 1,
    .taper = 0.7F,
    .luma = 2.75F,
    .chroma = 3.7F,
    .soft = {.constant = 1, .neighbours = {0.65F, 0.9F}, .guidance = 2.7F, .least_fit = 0.02F},
};
static const DnPassDesign second_pass = {
    .reduction = 1,
    .staggered = true,
    .taper = 0.7F,
    .luma = 1,
    .chroma = 1.25F,
    .soft = {.linear = 1,
             .constant = 0.15F,
             .neighbours = {0.45F, 0.15F},
             .guidance = 2,
             .least_fit = 3.4F},
};
static const DnPassDesign coarse_pass = {
    .reduction = DN_COARSE,
    .staggered = true,
    .taper = 1,
    .luma = 2.2F,
    .chroma = 2.7F,
    .soft = {.constant = 1, .neighbours = {0.5F, 0.6F}, .guidance = 0.5F, .least_fit = 0.5F},
};

static void plan_pass(const DnAssumedNoise *noise, const DnPassDesign *design, const DnLayer *layer,
                      DnDctPass *pass)
{
    dn_thresholds_for_pass(noise, design, pass);
    pass->width = layer->width / design->reduction;
    pass->height = layer->height / design->reduction;
}

/* An edge has to stand out both in the picture's own range and from its noise. */
static double edge_scale(const DnProfile *profile, int colours)
{
    /* At the default threshold these are steps of about 4 % of the highlights, and of 0.4 sigma. */
    const double by_range = 0.5, by_noise = 5, edge_frequency = 0.12, mid_tones = 0.6;
    const int knot = (int)lround(fmin(profile->highlights, 1) * mid_tones * (DN_KNOTS - 1));
    const double noise = profile->sigma / DN_LEVELS * profile->curve[0][knot] *
                         dn_profile_spectrum_at(profile, 0, edge_frequency) *
                         dn_brightness_scale(colours);
    /* A camera that has sharpened the picture has made every edge steeper. */
    return (1 + 0.5 * profile->processing) *
               hypot(by_range * profile->highlights, by_noise * noise) +
           1e-6;
}

/* The noise's deviation where it is greatest, in 8-bit levels of a picture whose highlights are
 * white. It is about three times the usual one. */
static double peak_deviation(const DnPlan *plan)
{
    /* A burst's factors are not all known yet. */
    if (plan->map.factors.values)
        return HUGE_VAL;
    double deviation = 0, variance = 1;
    for (int c = 0; c < plan->colours; c++) {
        const double gain = dn_profile_channel_gain(&plan->profile, c);
        for (int k = 0; k < DN_KNOTS; k++)
            deviation = fmax(deviation, gain * plan->profile.curve[c][k]);
    }
    for (int i = 0; i < plan->map.columns * plan->map.rows; i++)
        variance = fmax(variance, plan->map.variance[i]);
    return plan->profile.sigma * deviation * sqrt(variance) / fmin(plan->profile.highlights, 1);
}

/* In a blend, the camera transforms do nearly as well on an eighth of the patches, and the large
 * ones on half of those. The white ones lose 0.02 dB on a half, and on an eighth 0.2, which only
 * strong noise shows. */
static int thinning_of(const DnJob *job, bool white, double deviation)
{
    if (white)
        return deviation > 8 ? 2 : DN_THINNING;
    const int size = job->transform ? job->transform->size : job->settings.patch_size;
    return size >= 13 ? 2 * DN_THINNING : DN_THINNING;
}

static DnLearnedDesign learned_design(const DnPlan *plan, const DnJob *job, double deviation)
{
    const bool white = dn_spectrum_is_white(&plan->profile);
    const bool blended = plan->settings.method == DN_METHOD_HYBRID;
    const float share = white ? 0.85F : 0.36F + 0.09F * (float)plan->profile.processing;
    return (DnLearnedDesign){
        .family = white ? DN_NOISE_WHITE : DN_NOISE_CAMERA,
        /* A camera's chroma has little fine detail, and what it has follows the luma. */
        .channels = !blended || plan->visible_share > 0,
        /* The two make different errors, and a blend also softens the mask's outline. */
        .share = blended ? plan->visible_share * share : 1,
        .thinning = blended ? thinning_of(job, white, deviation) : 1,
        .threshold_scale = white ? 1 : 1.25,
    };
}

/* Thresholds under the noise would let its peaks through, as worms between wiped patches. So a
 * strength under 1 lowers them only a little, and removes that share of what they find. What is
 * left is then the picture's own grain. */
static void plan_strengths(DnPlan *plan)
{
    const double least = 0.8;
    const bool removes = plan->active[0] || plan->active[1];
    for (int c = 0; c < plan->colours; c++) {
        plan->shares[c] = (float)fmin(plan->strengths[c], 1);
        plan->strengths[c] += (1 - plan->shares[c]) * least;
        plan->active[c] = removes;
    }
}

static DnStatus plan_camera(DnPlan *plan, const DnJob *job)
{
    plan_strengths(plan);
    /* A camera's own smoothing leaves more noise at edges than on average. This follows the
     * estimator's odds of it, and was tuned on cc15 and polyu-canon. */
    DnAssumedNoise noise =
        dn_plan_noise(plan, 1 + 0.22 * dn_ramp(plan->profile.processing, 0.05, 0.9));
    /* Blotches are more of a nuisance than their share of the error says. */
    noise.blotch_boost = 1.2 * dn_spectrum_blotchiness(&plan->profile);
    plan->encoding = dn_profile_encoding(&plan->profile);
    plan->map = job->map;
    plan->unmerged = job->unmerged;
    dn_map_follow_level(&plan->map, (float)plan->profile.sigma);
    const double deviation = peak_deviation(plan);
    /* DCT2net and the second stage each change the result by about a seventh of the noise. They are
     * left out where that comes to half a level at most. */
    plan->visible_share = (float)dn_ramp(deviation, 3.5, 4.5);
    plan->edge_scale = edge_scale(&plan->profile, plan->colours);
    plan_pass(&noise, &first_pass, &job->layer, &plan->first);
    plan_pass(&noise, &second_pass, &job->layer, &plan->second);
    plan_pass(&noise, &coarse_pass, &job->layer, &plan->coarse);
    dn_refine_plan(&noise, &plan->refine);
    const DnStatus status = dn_bundled_graph(DN_GRAPH_REFINER, &plan->refiner);
    return status == DN_OK ? dn_plan_finish(plan, job, learned_design(plan, job, deviation))
                           : status;
}

static DnReach reach_of(const DnSettings *settings, const DnGraph *refiner, bool cached)
{
    const bool refined = refiner && (cached || settings->refine > 0);
    return (DnReach){cached || settings->sharpen > 0 ? DN_SHARPEN_REACH : 0,
                     dn_max(DN_CAST_REACH, refined ? dn_refine_reach(refiner) : 0),
                     DN_COARSE_REACH};
}

static DnReach reach(const DnTile *tile, const DnPlan *plan)
{
    const bool refined = tile->cached || plan->visible_share > 0;
    return reach_of(&plan->settings, refined ? plan->refiner : NULL, tile->cached);
}

static int margin(const DnSettings *settings)
{
    const DnGraph *refiner;
    /* Without it, the plan fails and nothing is read. */
    (void)dn_bundled_graph(DN_GRAPH_REFINER, &refiner);
    const DnReach widest = reach_of(settings, refiner, true);
    return widest.finished + widest.area + widest.source + DN_HOLE_REACH;
}

static DnStatus first_dct(DnTile *tile, const DnPlan *plan, DnScratch scratch)
{
    return dn_hybrid_dct(tile, plan, dn_max(dn_hybrid_mask_reach(tile, plan), DN_DCT_REACH),
                         scratch);
}

static DnStatus second_dct(DnTile *tile, const DnPlan *plan, DnScratch scratch)
{
    if (tile->second.key == plan->keys.dct)
        return DN_OK;
    const DnStatus status =
        dn_dct_denoise(&plan->second, &plan->map, tile->source.planes, tile->first.planes,
                       tile->area, tile->second.planes, scratch);
    tile->second.key = status == DN_OK ? plan->keys.dct : 0;
    return status;
}

/* A strength over 1 asks for a smoother picture than the one of least error, which the second stage
 * moves towards. */
static float refined_share(const DnPlan *plan)
{
    const DnSettings *const settings = &plan->settings;
    const double strength = fmax(fmax(settings->luma_strength, settings->chroma_strength), 1);
    return (float)(settings->refine / strength) * plan->visible_share;
}

static bool refines(const DnPlan *plan)
{
    return refined_share(plan) > 0 && dn_plan_removes(plan, 0);
}

/* Where the estimates of the luma disagree, the second stage has most to decide. */
static DnStatus compare_estimates(DnTile *tile, const DnPlan *plan, DnScratch scratch)
{
    (void)scratch;
    if (!refines(plan) || tile->correction.key == plan->keys.correction)
        return DN_OK;
    const DnRect area = tile->area;
    const DnPlane *const second = &tile->second.planes[0];
    if (!dn_plane_difference(&tile->first.planes[0], second, area, &tile->first_difference) ||
        !dn_plane_zeros(&tile->learned_difference, area))
        return DN_ERROR_MEMORY;
    for (int y = area.y; plan->learned_channels > 0 && plan->active[0] && y < dn_bottom(area);
         y++) {
        const uint8_t *const mask = dn_flag_at(&tile->mask, area.x, y);
        const float *const learned = dn_at(&tile->learned[0], area.x, y);
        const float *const dct = dn_at(second, area.x, y);
        float *restrict const difference = dn_at(&tile->learned_difference, area.x, y);
        for (int x = 0; x < area.width; x++)
            difference[x] = mask[x] ? learned[x] - dct[x] : 0;
    }
    return DN_OK;
}

static DnStatus combine(DnTile *tile, const DnPlan *plan, DnScratch scratch)
{
    (void)scratch;
    dn_tile_recycle_first(tile);
    return dn_hybrid_combine(tile, plan, tile->second.planes);
}

static DnStatus coarse_dct(DnTile *tile, const DnPlan *plan, DnScratch scratch)
{
    if (tile->coarse.key != plan->keys.dct) {
        const DnStatus status = dn_coarse_noise(&plan->coarse, &plan->map, tile->source.planes,
                                                tile->area, tile->coarse.planes, scratch);
        tile->coarse.key = status == DN_OK ? plan->keys.dct : 0;
        if (status != DN_OK)
            return status;
    }
    for (int c = 0; c < plan->colours; c++)
        if (dn_plan_removes(plan, c))
            dn_coarse_add(&tile->coarse.planes[c], tile->area, &tile->removed[c]);
    return DN_OK;
}

/* Merging keeps the cast, and removes the skewed noise that shows it. So the planes of `unmerged`
 * become what merging and the denoiser have removed together. */
static DnStatus find_all_removed(DnTile *tile, const DnPlan *plan)
{
    const DnStatus status =
        dn_source_read(&tile->unmerged, &plan->unmerged, tile->source.holes.rect, plan->encoding);
    if (status != DN_OK || !dn_source_fill_holes(&tile->unmerged))
        return status != DN_OK ? status : DN_ERROR_MEMORY;
    for (int c = 0; c < plan->colours; c++) {
        dn_plane_add(&tile->source.planes[c], -1, tile->area, &tile->unmerged.planes[c]);
        dn_plane_add(&tile->removed[c], 1, tile->area, &tile->unmerged.planes[c]);
    }
    return DN_OK;
}

static DnStatus find_cast(DnTile *tile, const DnPlan *plan, DnScratch scratch)
{
    if (plan->settings.output == DN_OUTPUT_MASK)
        return DN_OK;
    /* The skew of counted photons is no cast. */
    if (plan->map.counted) {
        for (int c = 0; c < plan->colours; c++)
            if (!dn_plane_zeros(&tile->cast[c], dn_cells_between(tile->finished, DN_COARSE)))
                return DN_ERROR_MEMORY;
        return DN_OK;
    }
    const bool merged = plan->unmerged.read;
    const DnStatus status = merged ? find_all_removed(tile, plan) : DN_OK;
    if (status != DN_OK)
        return status;
    return dn_cast_find(merged ? tile->unmerged.planes : tile->removed, plan->colours,
                        plan->encoding, tile->finished, tile->cast, scratch)
               ? DN_OK
               : DN_ERROR_MEMORY;
}

DnRefineInput dn_camera_refine_input(const DnTile *tile, const DnPlan *plan)
{
    return (DnRefineInput){&plan->refine,
                           &plan->map,
                           tile->source.planes,
                           tile->removed,
                           &tile->learned_difference,
                           &tile->first_difference};
}

DnStatus dn_camera_refine(DnTile *tile, const DnPlan *plan, DnScratch scratch)
{
    if (!refines(plan) || tile->correction.key == plan->keys.correction)
        return DN_OK;
    dn_tile_recycle_second(tile);
    const DnRefineInput input = dn_camera_refine_input(tile, plan);
    const DnStatus status =
        dn_refine(plan->refiner, &input, tile->finished, tile->correction.planes, scratch);
    tile->correction.key = status == DN_OK ? plan->keys.correction : 0;
    return status;
}

/* The cast and the second stage both start from the hybrid's result, and so share one margin. */
static DnStatus correct(DnTile *tile, const DnPlan *plan, DnScratch scratch)
{
    (void)scratch;
    for (int c = 0; c < plan->colours; c++) {
        if (!dn_plan_removes(plan, c))
            continue;
        dn_coarse_add(&tile->cast[c], tile->finished, &tile->removed[c]);
        if (refines(plan))
            dn_plane_add(&tile->correction.planes[c], refined_share(plan), tile->finished,
                         &tile->removed[c]);
        if (plan->shares[c] < 1)
            dn_plane_scale(plan->shares[c], tile->finished, &tile->removed[c]);
    }
    return DN_OK;
}

static DnStage *const stages[] = {
    first_dct,
    second_dct,
    dn_hybrid_classify,
    dn_hybrid_dilate,
    dn_hybrid_dct2net,
    compare_estimates,
    combine,
    coarse_dct,
    find_cast,
    dn_camera_refine,
    correct,
    dn_hybrid_sharpen,
    NULL,
};

const DnRecipe dn_camera_recipe = {plan_camera, reach, margin, stages};
