/* The model for photographs: noise that follows a measured profile. */
#include "core/hybrid.h"
#include "core/noise/spectrum.h"
#include "core/stages/coarse.h"

_Static_assert(DN_MASK_REACH_MAX + DN_DCT_REACH <= DN_COARSE_REACH,
               "the coarse pass reaches furthest");
_Static_assert(DN_COARSE_REACH + DN_HOLE_REACH <= DN_MARGIN, "the declared margin is too small");

/* The camera model's constants were tuned on the camera sets of docs/results.md. Halving the second
 * pass's step would gain 0.03 dB there, and doubling the first's would lose 0.04. */
static const DnPassDesign first_pass = {
    .step = 4,
    .reduction = 1,
    .taper = 0.3F,
    .luma = 2.75F,
    .chroma = 3.7F,
    .soft = {.constant = 1, .neighbours = {0.5F, 0.8F}, .guidance = 2.7F, .least_fit = 0.02F},
};
static const DnPassDesign second_pass = {
    .step = 4,
    .reduction = 1,
    .taper = 0.7F,
    .luma = 1,
    .chroma = 1.25F,
    .soft = {.linear = 1,
             .constant = 0.1F,
             .neighbours = {0.45F, 0.15F},
             .guidance = 2,
             .least_fit = 3.4F},
};
static const DnPassDesign coarse_pass = {
    .step = 4,
    .reduction = DN_COARSE,
    .taper = 1,
    .luma = 2.2F,
    .chroma = 2.1F,
    .soft = {.constant = 1, .neighbours = {0.5F, 0.6F}, .guidance = 0.5F, .least_fit = 0.5F},
};

/* DCT2net's share of the hybrid's luma under the mask. */
static const float learned_share = 0.6F;

static void plan_pass(const DnAssumedNoise *noise, const DnPassDesign *design, const DnLayer *layer,
                      DnDctPass *pass)
{
    dn_thresholds_for_pass(noise, design, pass);
    pass->width = layer->width / design->reduction;
    pass->height = layer->height / design->reduction;
}

static DnStatus plan_camera(DnPlan *plan, const DnJob *job)
{
    /* Compression and a camera's own smoothing leave more noise in busy blocks than in the quiet
     * ones that are measured, and most of all at edges. Without them it is the same everywhere, and
     * the soft passes want less. */
    const double processing = dn_spectrum_processing(&plan->profile, plan->colours);
    const DnAssumedNoise noise = dn_plan_noise(plan, 0.85 + 0.45 * processing);
    const bool white = dn_spectrum_is_white(&plan->profile);
    const bool blended = plan->settings.method == DN_METHOD_HYBRID;
    plan->luma = white ? DN_LUMA_MEAN : DN_LUMA_VIDEO;
    plan_pass(&noise, &first_pass, &job->layer, &plan->first);
    plan_pass(&noise, &second_pass, &job->layer, &plan->second);
    plan_pass(&noise, &coarse_pass, &job->layer, &plan->coarse);
    const DnLearnedDesign learned = {
        .family = white ? DN_NOISE_WHITE : DN_NOISE_CAMERA,
        /* A camera's chroma has little fine detail, and what it has follows the luma. */
        .channels = 1,
        .share = blended ? learned_share : 1,
        /* In a blend, the camera transforms do nearly as well on a quarter of the patches. */
        .thinned = blended && !white,
        .allowance = 1 + 0.55 * processing,
    };
    return dn_plan_finish(plan, job, learned);
}

static int reach(const DnTile *tile, const DnPlan *plan)
{
    (void)tile, (void)plan;
    return DN_COARSE_REACH;
}

static DnStatus first_dct(DnTile *tile, const DnPlan *plan, DnScratch *scratch)
{
    return dn_hybrid_dct(tile, plan, dn_max(dn_hybrid_mask_reach(tile, plan), DN_DCT_REACH),
                         scratch);
}

static DnStatus second_dct(DnTile *tile, const DnPlan *plan, DnScratch *scratch)
{
    if (tile->second_key == plan->dct_key)
        return DN_OK;
    const DnStatus status = dn_dct_denoise(&plan->second, tile->source.planes, tile->first,
                                           tile->rect, tile->second, scratch);
    tile->second_key = status == DN_OK ? plan->dct_key : 0;
    return status;
}

static DnStatus combine(DnTile *tile, const DnPlan *plan, DnScratch *scratch)
{
    (void)scratch;
    return dn_hybrid_combine(tile, plan, tile->second);
}

static DnStatus coarse_dct(DnTile *tile, const DnPlan *plan, DnScratch *scratch)
{
    if (tile->coarse_key != plan->dct_key) {
        const DnStatus status =
            dn_coarse_noise(&plan->coarse, tile->source.planes, tile->rect, tile->coarse, scratch);
        tile->coarse_key = status == DN_OK ? plan->dct_key : 0;
        if (status != DN_OK)
            return status;
    }
    for (int c = 0; c < plan->colours; c++)
        if (dn_plan_removes(plan, c))
            dn_coarse_add(&tile->coarse[c], tile->rect, &tile->removed[c]);
    return DN_OK;
}

static DnStage *const stages[] = {
    first_dct,         second_dct, dn_hybrid_classify, dn_hybrid_dilate,
    dn_hybrid_dct2net, combine,    coarse_dct,         NULL,
};

const DnRecipe dn_camera_recipe = {plan_camera, reach, stages};
