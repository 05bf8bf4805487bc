#include "ui/widgets/relevance.h"

#include <glib.h>
#include <string.h>

bool dn_relevant(const DnSituation *situation, const char *argument)
{
    const DnSettings *settings = &situation->settings;
    const bool colour = situation->colour;
    const bool luma = settings->luma_strength > 0;
    const bool mask = settings->output == DN_OUTPUT_MASK;
    const bool removes = !mask && (luma || (colour && settings->chroma_strength > 0));
    const bool classifies = (removes || mask) && settings->method == DN_METHOD_HYBRID;
    const bool learned = removes && settings->method != DN_METHOD_DCT;
    const bool thresholds = removes || classifies;
    const bool fully_given = settings->noise_model == DN_NOISE_WHITE && settings->sigma > 0;

    /* A faulty file or profile blocks OK, so it must stay within reach. */
    const bool faulty = situation->faulty;
    const struct {
        const char *argument;
        bool relevant;
    } rules[] = {
        {"sigma", thresholds},
        {"noise-model", thresholds},
        {"noise-profile", faulty || (thresholds && !fully_given)},
        {"chroma-strength", colour},
        {"grain", luma && !mask},
        {"refine", removes && settings->noise_model == DN_NOISE_CAMERA},
        {"sharpen", !mask},
        {"shadow-strength", thresholds},
        {"coarse-strength", thresholds},
        {"method", removes || mask},
        {"patch-size", faulty || (learned && !situation->own_transform)},
        {"transform-file", faulty || learned},
        {"dilation", faulty || classifies},
        {"classifier", classifies},
        {"edge-threshold", classifies},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(rules); i++)
        if (strcmp(rules[i].argument, argument) == 0)
            return rules[i].relevant;
    return true;
}
