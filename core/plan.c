#include "core/plan.h"

#include "core/coarse.h"
#include "core/measure.h"
#include "core/net.h"
#include "core/spectrum.h"

static double strength_of(const DnSettings *settings, int channel)
{
    return channel ? settings->chroma_strength : settings->luma_strength;
}

/* The standard deviation that the thresholds assume where spectrum and curve are 1. */
static double assumed_sigma(const DnPlan *plan, const DnProfile *profile, int channel)
{
    return profile->sigma / DN_LEVELS * strength_of(&plan->settings, channel);
}

static DnCurve variance_curve(const DnProfile *profile, int channel)
{
    DnCurve curve;
    for (int k = 0; k < DN_KNOTS; k++)
        curve.knots[k] = (float)fmax(pow(profile->curve[channel][k], 2), 1e-4);
    return curve;
}

typedef struct {
    int step, reduction;
    float taper;        /* The window is a sine to this power; 0 is the paper's flat one. */
    float luma, chroma; /* Thresholds, in standard deviations of the noise. */
    DnSoftShrinkage soft;
} PassDesign;

static const PassDesign paper_pass = {
    .step = 1, .reduction = 1, .luma = DN_LAMBDA, .chroma = DN_LAMBDA};

/* The camera model's constants were tuned on the camera sets of docs/results.md. Halving the second
 * pass's step would gain 0.03 dB there, and doubling the first's would lose 0.04. */
static const PassDesign first_pass = {
    .step = 4,
    .reduction = 1,
    .taper = 0.3F,
    .luma = 2.75F,
    .chroma = 3.7F,
    .soft = {.constant = 1, .neighbours = {0.5F, 0.8F}, .guidance = 2.7F, .least_fit = 0.02F},
};
static const PassDesign second_pass = {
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
static const PassDesign coarse_pass = {
    .step = 4,
    .reduction = DN_COARSE,
    .taper = 1,
    .luma = 2.2F,
    .chroma = 2.1F,
    .soft = {.constant = 1, .neighbours = {0.5F, 0.6F}, .guidance = 0.5F, .least_fit = 0.5F},
};

/* DCT2net's share of the hybrid's luma under the mask, with the camera model. */
static const float camera_net_share = 0.6F;

/* Factors on the measured noise. Compression and a camera's own smoothing leave more of it in busy
 * blocks than in the quiet ones that are measured, and most of all at edges. Without them it is the
 * same everywhere, and the soft passes want less. */
static double dct_allowance(const DnPlan *plan, const DnProfile *profile)
{
    return plan->camera ? 0.85 + 0.45 * dn_spectrum_processing(profile, plan->colours) : 1;
}

static double net_allowance(const DnPlan *plan, const DnProfile *profile)
{
    return 1 + 0.55 * dn_spectrum_processing(profile, plan->colours);
}

static void make_pass(const DnPlan *plan, const DnProfile *profile, PassDesign design,
                      DnDctPass *pass)
{
    /* Keeps the precisions finite. Its root is 1/400 of an 8-bit level. */
    const double least_variance = 1e-10;
    pass->basis = dn_dct_basis_table();
    pass->soft = design.soft;
    pass->step = design.step;
    pass->width = plan->camera ? plan->width / design.reduction : 0;
    pass->height = plan->camera ? plan->height / design.reduction : 0;
    pass->channels = plan->colours;
    pass->brightness_scale = dn_brightness_scale(plan->colours);
    for (int i = 0; i < DN_DCT; i++)
        pass->window[i] = (float)pow(sin(DN_PI * (i + 0.5) / DN_DCT), design.taper);
    for (int c = 0; c < plan->colours; c++) {
        pass->curves[c] = variance_curve(profile, c);
        const double threshold = assumed_sigma(plan, profile, c) * dct_allowance(plan, profile) *
                                 (c ? design.chroma : design.luma) / design.reduction;
        for (int i = 0; i < DN_DCT_AREA; i++) {
            const double frequency = dn_dct_frequency(i) / design.reduction;
            const double variance =
                pow(threshold * dn_profile_spectrum_at(profile, c, frequency), 2);
            pass->precision[c][i] = (float)(1 / fmax(variance, least_variance));
        }
    }
}

static void make_passes(DnPlan *plan, const DnProfile *profile)
{
    make_pass(plan, profile, plan->camera ? first_pass : paper_pass, &plan->first);
    if (plan->camera) {
        make_pass(plan, profile, second_pass, &plan->second);
        make_pass(plan, profile, coarse_pass, &plan->coarse);
    }
}

/* lambda = 3 sigma sqrt(a C a / a a), as in training: the paper's 3 sigma for white noise. */
static void make_thresholds(DnPlan *plan, const DnProfile *profile, const DnTransform *transform,
                            int channel)
{
    const int n = transform->size * transform->size;
    DnNetThresholds *const thresholds = &plan->thresholds[channel];
    thresholds->curve = variance_curve(profile, channel);
    dn_spectrum_variances(profile, channel, transform, thresholds->limit);
    const double lambda =
        DN_LAMBDA * assumed_sigma(plan, profile, channel) * net_allowance(plan, profile);
    for (int j = 0; j < n; j++)
        thresholds->limit[j] *= (float)(lambda * lambda);
}

/* FNV-1a. */
static uint64_t hash(uint64_t state, const void *data, size_t length)
{
    for (size_t i = 0; i < length; i++)
        state = (state ^ ((const uint8_t *)data)[i]) * 0x100000001B3U;
    return state | (uint64_t)1 << 63;
}

static DnStatus make_net(DnPlan *plan, const DnProfile *profile, const DnJob *job)
{
    DnTransform *bundled = NULL;
    if (!job->transform) {
        const DnNoiseModel family =
            dn_spectrum_is_white(profile) ? DN_NOISE_WHITE : DN_NOISE_CAMERA;
        const DnStatus status = dn_transform_bundled(job->settings.patch_size, family, &bundled);
        if (status != DN_OK)
            return status;
    }
    const DnTransform *const transform = job->transform ? job->transform : bundled;
    const size_t n = (size_t)transform->size * transform->size;
    const bool blended = plan->camera && job->settings.method == DN_METHOD_HYBRID;
    /* In a blend, the camera transforms do nearly as well on a quarter of the patches. */
    const bool thinned = blended && !dn_spectrum_is_white(profile);
    const uint64_t key =
        hash((uint64_t)job->cpu * 2 + thinned, transform->synthesis, n * n * sizeof(float));
    /* A camera's chroma has little fine detail, and what it has follows the luma. */
    plan->net_channels = plan->camera ? 1 : plan->colours;
    plan->net_share = blended ? camera_net_share : 1;
    for (int c = 0; c < plan->net_channels; c++) {
        make_thresholds(plan, profile, transform, c);
        plan->net_keys[c] = hash(key, &plan->thresholds[c], sizeof plan->thresholds[c]);
    }
    const bool prepared = dn_net_prepare(&plan->net, transform, dn_brightness_scale(plan->colours),
                                         &plan->net_storage);
    plan->net.thinned = thinned;
    dn_transform_free(bundled);
    return prepared ? DN_OK : DN_ERROR_MEMORY;
}

DnStatus dn_plan_make(DnPlan *plan, const DnJob *job)
{
    const DnSettings *const settings = &job->settings;
    const DnProfile profile = dn_profile_in_use(&job->profile, settings);
    plan->settings = *settings;
    plan->width = job->layer.width;
    plan->height = job->layer.height;
    plan->colours = job->layer.colours;
    plan->camera = settings->noise_model == DN_NOISE_CAMERA;
    for (int c = 0; c < plan->colours; c++)
        plan->active[c] = assumed_sigma(plan, &profile, c) > 0;
    plan->luma = dn_spectrum_is_white(&profile) ? DN_LUMA_MEAN : DN_LUMA_VIDEO;
    make_passes(plan, &profile);
    plan->dct_key = hash((uint64_t)job->cpu + 1, &plan->first, sizeof plan->first);
    const double classification[] = {settings->classifier, settings->edge_threshold};
    plan->edges_key = hash(plan->dct_key, classification, sizeof classification);
    const bool uses_net = settings->method != DN_METHOD_DCT && settings->output != DN_OUTPUT_MASK;
    return uses_net ? make_net(plan, &profile, job) : DN_OK;
}

void dn_plan_release(DnPlan *plan)
{
    dn_buffer_release(&plan->net_storage);
}
