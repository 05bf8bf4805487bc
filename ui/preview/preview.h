/* The state behind a dialog's preview. It keeps background threads rendering what is in view, and
 * tells the widgets, which only draw it and pass on input. It belongs on the main thread. */
#ifndef DN_PREVIEW_H
#define DN_PREVIEW_H

#include "ui/preview/render.h"
#include "ui/preview/viewport.h"
#include "ui/preview/worker.h"

typedef enum {
    DN_VIEW_RESULT,
    DN_VIEW_SPLIT,
    DN_VIEW_TINTED_MASK,
    DN_VIEW_MASK,
    DN_VIEW_NOISE,
} DnView;

typedef struct {
    const DnDrawable *drawable;
    DnViewport viewport;
    bool placed; /* The viewport has found its opening spot. */
    DnView view;
    double stops; /* By which the preview is brighter than the layer. */
    bool show_original;
    DnRect box; /* That the user can move; empty for none. */
    /* The last ones finished, which may be for an earlier position or an earlier source. */
    DnPicture original, picture, selection;
    DnStatus failure; /* Of rendering the present source. */
    bool busy;
} DnPreviewState;

/* Its signals are "changed", "redraw", and "box-placed" for when the user has let go of the box. */
#define DN_TYPE_PREVIEW (dn_preview_get_type())
G_DECLARE_FINAL_TYPE(DnPreview, dn_preview, DN, PREVIEW, GObject)

/* It borrows the drawable. Dropping the last reference stops the threads, and runs the main loop
 * until they have ended. */
DnPreview *dn_preview_new(const DnDrawable *drawable);

/* The pointer is good for the life of `preview`. */
const DnPreviewState *dn_preview_state(const DnPreview *preview);

/* A thread for the source's own work, which ends with the preview. If it is `awaited`, the preview
 * counts as busy while it runs. */
DnWorker *dn_preview_add_worker(DnPreview *preview, const DnTaskKind *kind, void *user,
                                bool awaited);

/* Takes the source's data. Without `render`, the last picture stays if it is `still_shown`. */
void dn_preview_set_source(DnPreview *preview, DnPreviewSource source, bool still_shown);

/* The last one must outlive the preview too. */
void dn_preview_set_drawable(DnPreview *preview, const DnDrawable *drawable);

/* Nothing is rendered before this names the widget whose monitor the colours are for. */
void dn_preview_set_monitor(DnPreview *preview, GtkWidget *widget);
void dn_preview_set_viewport(DnPreview *preview, DnViewport viewport);
void dn_preview_set_view(DnPreview *preview, DnView view);
void dn_preview_show_original(DnPreview *preview, bool show);
void dn_preview_set_box(DnPreview *preview, DnRect box);

void dn_preview_set_stops(DnPreview *preview, double stops);
/* Brightens a picture that is far too dark to judge, unless the stops have been set before. */
void dn_preview_suit_exposure(DnPreview *preview, const DnProfile *profile);

/* Emits "changed". */
void dn_preview_announce(DnPreview *preview);

/* Redraws `widget`, while it lives, after each change to the pictures or to how they are shown. */
void dn_preview_watch_pictures(DnPreview *preview, GtkWidget *widget);

/* Calls `update(widget, preview)` now and after each change, while the widget lives. */
void dn_preview_watch(DnPreview *preview, GtkWidget *widget,
                      void (*update)(GtkWidget *, DnPreview *));

#endif
