#include "core/base/settings.h"

#include <stdbool.h>
#include <stddef.h>

const char *const dn_method_names[] = {"hybrid", "dct2net", "dct", NULL};
const char *const dn_output_names[] = {"denoised", "mask", "noise", NULL};
const char *const dn_noise_model_names[] = {"camera", "white", NULL};
const char *const dn_classifier_names[] = {"canny", "tv", NULL};

DnSettings dn_settings_default(void)
{
    return (DnSettings){
        .sigma = 0,
        .patch_size = 13,
        .dilation = 5,
        .method = DN_METHOD_HYBRID,
        .output = DN_OUTPUT_DENOISED,
        .noise_model = DN_NOISE_CAMERA,
        .classifier = DN_CLASSIFIER_CANNY,
        .edge_threshold = 0.2,
        .luma_strength = 1,
        .chroma_strength = 1,
        .grain = 0,
        .refine = 1,
        .hot_pixels = 0,
        .banding = 0,
        .shadow_strength = 1,
        .coarse_strength = 1,
        .sharpen = 0,
    };
}

static bool within(double value, double low, double high)
{
    return value >= low && value <= high;
}

DnStatus dn_settings_check(const DnSettings *settings)
{
    if (!within(settings->patch_size, DN_PATCH_MIN, DN_PATCH_MAX) || settings->patch_size % 2 == 0)
        return DN_ERROR_PATCH_SIZE;
    if (!within(settings->dilation, 1, DN_DILATION_MAX) || settings->dilation % 2 == 0)
        return DN_ERROR_DILATION;
    const bool in_range =
        within(settings->sigma, 0, DN_SIGMA_MAX) &&
        within(settings->edge_threshold, DN_EDGE_THRESHOLD_MIN, DN_EDGE_THRESHOLD_MAX) &&
        within(settings->luma_strength, 0, DN_STRENGTH_MAX) &&
        within(settings->chroma_strength, 0, DN_STRENGTH_MAX) && within(settings->grain, 0, 1) &&
        within(settings->refine, 0, 1) && within(settings->hot_pixels, 0, 1) &&
        within(settings->banding, 0, 1) && within(settings->shadow_strength, 0, DN_STRENGTH_MAX) &&
        within(settings->coarse_strength, 0, DN_STRENGTH_MAX) && within(settings->sharpen, 0, 1);
    return in_range ? DN_OK : DN_ERROR_SETTING_RANGE;
}
