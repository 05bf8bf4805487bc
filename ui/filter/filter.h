/* The filter as a preview's source. It follows the arguments, and measures the layer's noise. */
#ifndef DN_FILTER_H
#define DN_FILTER_H

#include "core/noise/measure.h"
#include "ui/preview/preview.h"
#include "ui/widgets/relevance.h"

typedef enum {
    DN_PROFILE_NONE, /* Not measured yet, or not valid. */
    DN_PROFILE_LAYER,
    DN_PROFILE_AREA,
    DN_PROFILE_STORED,
} DnProfileOrigin;

typedef struct {
    GObject *config;
    DnSettings settings;
    DnProfile profile;
    DnProfileOrigin profile_origin;
    DnCertainty certainty; /* Of that profile, if it was measured here. */
    bool layer_measured;
    bool stuck_pixels, stripes; /* The layer was seen to have them. */
    bool acceptable;            /* The procedure would take these arguments. */
} DnFilterState;

/* A preview of the filter, which the other functions take. */
DnPreview *dn_filter_preview_new(GObject *config, GimpDrawable *drawable);

/* The pointer is good for the life of `preview`. */
const DnFilterState *dn_filter_state(DnPreview *preview);

DnSituation dn_filter_situation(DnPreview *preview);

/* Translated; NULL when all is well. */
const char *dn_filter_error(DnPreview *preview);

/* Measures in the box, puts that in the noise-profile argument, and sets sigma to 0. The layer has
 * been measured. */
void dn_filter_measure_box(DnPreview *preview);

#endif
