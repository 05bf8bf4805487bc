/* The paper's model: noise that is white, and the same everywhere. */
#include "core/pipeline/hybrid.h"

static DnStatus plan_white(DnPlan *plan, const DnJob *job)
{
    static const DnPassDesign pass = {.reduction = 1, .luma = DN_LAMBDA, .chroma = DN_LAMBDA};
    const DnAssumedNoise noise = dn_plan_noise(plan, 1);
    plan->edge_scale = 1;
    dn_thresholds_for_pass(&noise, &pass, &plan->first);
    return dn_plan_finish(plan, job,
                          (DnLearnedDesign){.family = DN_NOISE_WHITE,
                                            .channels = plan->colours,
                                            .share = 1,
                                            .thinning = 1,
                                            .threshold_scale = 1});
}

static DnReach reach(const DnTile *tile, const DnPlan *plan)
{
    return (DnReach){dn_plan_sharpens(plan) ? DN_SHARPEN_REACH : 0, 0,
                     dn_hybrid_mask_reach(tile, plan) + DN_DCT_REACH};
}

static int margin(const DnSettings *settings)
{
    (void)settings;
    return DN_SHARPEN_REACH + DN_MASK_REACH_MAX + DN_DCT_REACH + DN_HOLE_REACH;
}

static DnStatus sliding_dct(DnTile *tile, const DnPlan *plan, DnScratch scratch)
{
    if (plan->settings.method == DN_METHOD_DCT2NET)
        return DN_OK;
    return dn_hybrid_dct(tile, plan, dn_hybrid_mask_reach(tile, plan), scratch);
}

static DnStatus combine(DnTile *tile, const DnPlan *plan, DnScratch scratch)
{
    (void)scratch;
    return dn_hybrid_combine(tile, plan, tile->first.planes);
}

static DnStage *const stages[] = {
    sliding_dct,
    dn_hybrid_classify,
    dn_hybrid_dilate,
    dn_hybrid_dct2net,
    combine,
    dn_hybrid_sharpen,
    NULL,
};

const DnRecipe dn_white_recipe = {plan_white, reach, margin, stages};
