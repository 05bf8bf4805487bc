/* The state behind the dialog. It follows the arguments, keeps the background threads working on
 * what is in view, and tells the widgets, which only draw it and pass on input. */
#ifndef DN_PREVIEW_H
#define DN_PREVIEW_H

#include "core/noise/measure.h"
#include "ui/preview/render.h"
#include "ui/preview/viewport.h"
#include "ui/relevance.h"

typedef enum {
    DN_VIEW_RESULT,
    DN_VIEW_SPLIT,
    DN_VIEW_TINTED_MASK,
    DN_VIEW_MASK,
    DN_VIEW_NOISE,
    DN_VIEW_COUNT,
} DnView;

typedef enum {
    DN_PROFILE_NONE, /* Not measured yet, or not valid. */
    DN_PROFILE_LAYER,
    DN_PROFILE_AREA,
    DN_PROFILE_STORED,
} DnProfileOrigin;

typedef struct {
    GObject *config;
    const DnDrawable *source;
    DnSettings settings;
    bool own_transform;
    DnProfile profile;
    DnProfileOrigin profile_origin;
    DnCertainty certainty; /* Of that profile, if it was measured here. */
    bool layer_measured;
    bool stuck_pixels, stripes; /* The layer was seen to have them. */
    DnRect box;                 /* Where the noise is measured; empty for the whole layer. */
    const char *error;          /* Translated; NULL when all is well. */
    bool acceptable;            /* The procedure would take these arguments. */

    DnViewport viewport;
    bool placed; /* The viewport has found its opening spot. */
    DnView view;
    double stops; /* By which the preview is brighter than the layer. */
    bool show_original;
    /* The last ones finished, which may be for an earlier position or earlier settings. */
    DnPicture original;
    DnPicture picture;
    DnPicture selection;
    bool busy;
} DnPreviewState;

#define DN_TYPE_PREVIEW (dn_preview_get_type())
G_DECLARE_FINAL_TYPE(DnPreview, dn_preview, DN, PREVIEW, GObject)

/* Dropping the last reference stops the threads, and runs the main loop until they have ended. */
DnPreview *dn_preview_new(GObject *config, GimpDrawable *drawable);

/* The pointer is good for the life of `preview`. */
const DnPreviewState *dn_preview_state(const DnPreview *preview);

DnSituation dn_preview_situation(const DnPreview *preview);

/* Nothing is rendered before this names the widget whose monitor the colours are for. */
void dn_preview_set_monitor(DnPreview *preview, GtkWidget *widget);
void dn_preview_set_viewport(DnPreview *preview, DnViewport viewport);
void dn_preview_set_view(DnPreview *preview, DnView view);
void dn_preview_set_stops(DnPreview *preview, double stops);
void dn_preview_show_original(DnPreview *preview, bool show);

void dn_preview_set_box(DnPreview *preview, DnRect box);

/* Measures in the box, puts that in the noise-profile argument, and sets sigma to 0. The layer has
 * been measured. */
void dn_preview_measure_box(DnPreview *preview);

/* Redraws `widget`, while it lives, after each change to the pictures or to how they are shown. */
void dn_preview_watch_pictures(DnPreview *preview, GtkWidget *widget);

/* Calls `update(widget, preview)` now and after each change, while the widget lives. */
void dn_preview_watch(DnPreview *preview, GtkWidget *widget,
                      void (*update)(GtkWidget *, DnPreview *));

#endif
