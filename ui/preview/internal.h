/* What preview.c, arguments.c and schedule.c share. All of it belongs on the main thread. */
#ifndef DN_PREVIEW_INTERNAL_H
#define DN_PREVIEW_INTERNAL_H

#include "ui/preview/preview.h"
#include "ui/preview/tasks.h"
#include "ui/preview/worker.h"

/* The opening spot and the original have threads of their own, so that panning never waits for the
 * core. */
typedef enum {
    DN_ROLE_FIND_SPOT,
    DN_ROLE_ORIGINAL,
    DN_ROLE_SELECTION,
    DN_ROLE_MEASURE_LAYER,
    DN_ROLE_MEASURE_AREA,
    DN_ROLE_RENDER,
    DN_ROLE_FIND_FAULTS, /* Nobody waits for it. */
    DN_ROLE_COUNT,
} DnRole;

struct _DnPreview {
    GObject parent;
    DnPreviewState state;
    DnDrawable *source;
    DnScreen screen;
    DnWorker *workers[DN_ROLE_COUNT];
    guint refresh; /* An idle source: it makes one render of many changes, as from a preset. */

    DnFindings *findings;             /* NULL before the first measurement. */
    int found_repairs, asked_repairs; /* Under which they were made, and are being made. */
    bool faults_sought;
    DnCertainty area_certainty;
    char area_text[DN_PROFILE_TEXT_MAX + 1]; /* What "Measure in this area" last gave. */
    GFile *transform_file;
    GBytes *transform; /* Counts references to a DnTransform, which a task may still be using. */
    GError *transform_error;
    DnStatus failure; /* Of background work since the last change. */

    DnCache *cache;
    DnFinished *finished;
    guint generation;  /* Counts the changes to the arguments and to the screen. */
    bool stops_chosen; /* By the user, or from the first measurement. */
    DnPicture asked;   /* The last request to the renderer, without a surface. */
    DnPicture asked_original;
    guint asked_generation;
};

/* preview.c */
void dn_preview_announce(DnPreview *preview);
void dn_preview_redraw(DnPreview *preview);

/* arguments.c */
void dn_preview_read_arguments(DnPreview *preview);
void dn_preview_on_argument(DnPreview *preview, const GParamSpec *spec);

/* schedule.c */
void dn_preview_start_workers(DnPreview *preview);
void dn_preview_submit(DnPreview *preview, DnRole role, DnPicture picture);
void dn_preview_queue_refresh(DnPreview *preview);
DnPictureKind dn_picture_kind_for(DnView view);

#endif
