#include "ui/burst/preview.h"

#include "bridge/params.h"
#include "ui/burst/render.h"
#include "ui/preview/worker.h"

/* All that is in view is merged at full size. */
#define LEAST_ZOOM 0.25

struct DnBurstPreview {
    GObject *config;
    const DnFrames *frames;
    void (*changed)(void *);
    void *user;
    DnWorker *worker;
    guint timer;

    DnBurstRequest request;
    GError *error;
    /* A task borrows it, so it is replaced only between tasks. */
    DnBurst *burst;
    bool realign, redraw; /* What the next task has to do. */

    GtkWidget *canvas;
    DnScreen screen;
    DnBurstView view;
    DnBurstPictures pictures;
    DnPreviewState shown;
};

/* It aligns if it has no burst, and otherwise renders. */
typedef struct {
    const DnFrames *frames;
    DnBurstRequest request;
    DnBurst *burst;
    DnRect rect;
    DnScreen screen;
    DnStatus status;
    DnBurst *aligned;
    DnBurstPictures pictures;
} Task;

static void run_task(void *data, DnMonitor monitor)
{
    Task *const task = data;
    if (task->burst) {
        const DnRenderJob job = {.region = task->rect,
                                 .settings = task->request.denoise ? &task->request.settings : NULL,
                                 .monitor = monitor};
        task->status = dn_burst_pictures_render(task->frames, task->burst, job, &task->screen,
                                                &task->pictures);
    } else {
        DnBurstJob job = dn_burst_job(task->frames, &task->request);
        job.monitor = monitor;
        task->status = dn_burst_new(&job, &task->aligned);
    }
}

static void free_task(void *data)
{
    Task *const task = data;
    dn_screen_clear(&task->screen);
    dn_burst_free(task->aligned);
    dn_burst_pictures_clear(&task->pictures);
    g_free(task);
}

static void show(DnBurstPreview *preview)
{
    DnPreviewState *const shown = &preview->shown;
    shown->view = preview->view == DN_BURST_VIEW_SPLIT ? DN_VIEW_SPLIT : DN_VIEW_RESULT;
    shown->original = preview->pictures.reference;
    shown->picture =
        preview->view == DN_BURST_VIEW_COUNTS ? preview->pictures.counts : preview->pictures.result;
    if (preview->changed)
        preview->changed(preview->user);
}

static void start_next(DnBurstPreview *preview)
{
    const bool wanted = preview->realign || (preview->redraw && preview->burst);
    if (!wanted || preview->error || !preview->screen.native || dn_worker_busy(preview->worker))
        return;
    if (preview->realign)
        g_clear_pointer(&preview->burst, dn_burst_free);
    preview->redraw = preview->realign;
    preview->realign = false;
    Task *const task = g_new(Task, 1);
    *task = (Task){.frames = preview->frames,
                   .request = preview->request,
                   .burst = preview->burst,
                   .rect = dn_viewport_visible(&preview->shown.viewport),
                   .screen = dn_screen_copy(&preview->screen)};
    dn_worker_submit(preview->worker, task);
}

/* Frames may differ in size, and in whether they have alpha. */
static void follow_reference(DnBurstPreview *preview, int reference)
{
    const DnDrawable *const source = preview->frames->sources[reference];
    DnViewport *const viewport = &preview->shown.viewport;
    if (viewport->layer_width != source->layer.width ||
        viewport->layer_height != source->layer.height) {
        viewport->layer_width = source->layer.width;
        viewport->layer_height = source->layer.height;
        viewport->centre_x = source->layer.width / 2.0;
        viewport->centre_y = source->layer.height / 2.0;
    }
    preview->shown.source = source;
}

static void set_monitor(void *user, GtkWidget *widget)
{
    DnBurstPreview *const preview = user;
    preview->canvas = widget;
    dn_screen_clear(&preview->screen);
    preview->screen = dn_screen_for(widget, preview->shown.source);
    preview->redraw = true;
    start_next(preview);
}

static void task_done(void *data, void *user)
{
    Task *const task = data;
    DnBurstPreview *const preview = user;
    if (task->status == DN_OK && task->aligned) {
        preview->burst = g_steal_pointer(&task->aligned);
        follow_reference(preview, dn_burst_summary(preview->burst)->reference);
        preview->shown.placed = true;
        set_monitor(preview, preview->canvas);
    } else if (task->status == DN_OK) {
        dn_burst_pictures_clear(&preview->pictures);
        preview->pictures = task->pictures;
        task->pictures = (DnBurstPictures){0};
    } else if (task->status != DN_CANCELLED && !preview->realign && !preview->error) {
        dn_status_ok(task->status, &preview->error);
    }
    start_next(preview);
    show(preview);
}

static void read_arguments(DnBurstPreview *preview, const GParamSpec *changed)
{
    static const char *const for_aligning[] = {"reference", "align", "sigma", "noise-profile",
                                               NULL};
    const bool failed = preview->error != NULL;
    g_clear_error(&preview->error);
    dn_burst_request_read(preview->config, preview->frames, &preview->request, &preview->error);
    preview->realign |= !changed || failed || g_strv_contains(for_aligning, changed->name);
    preview->redraw = true;
    if (preview->realign || preview->burst)
        dn_worker_cancel(preview->worker);
    start_next(preview);
}

static gboolean show_progress(void *user)
{
    const DnBurstPreview *const preview = user;
    if (dn_worker_busy(preview->worker) || preview->error)
        preview->changed(preview->user);
    return G_SOURCE_CONTINUE;
}

DnBurstPreview *dn_burst_preview_new(GObject *config, const DnFrames *frames,
                                     void (*changed)(void *), void *user)
{
    static const DnTaskKind kind = {run_task, task_done, free_task};
    DnBurstPreview *const preview = g_new(DnBurstPreview, 1);
    *preview = (DnBurstPreview){.config = config,
                                .frames = frames,
                                .changed = changed,
                                .user = user,
                                .worker = dn_worker_new(&kind, preview),
                                .timer = g_timeout_add(100, show_progress, preview),
                                .shown.viewport = {.width = 1, .height = 1, .zoom = 1}};
    follow_reference(preview, 0);
    read_arguments(preview, NULL);
    g_signal_connect_swapped(config, "notify", G_CALLBACK(read_arguments), preview);
    return preview;
}

void dn_burst_preview_close(DnBurstPreview *preview)
{
    g_signal_handlers_disconnect_by_data(preview->config, preview);
    g_source_remove(preview->timer);
    dn_worker_close(preview->worker);
    preview->changed = NULL;
}

void dn_burst_preview_free(DnBurstPreview *preview)
{
    dn_worker_free(preview->worker);
    dn_burst_free(preview->burst);
    dn_burst_pictures_clear(&preview->pictures);
    dn_screen_clear(&preview->screen);
    g_clear_error(&preview->error);
    g_free(preview);
}

DnBurstStatus dn_burst_preview_status(const DnBurstPreview *preview)
{
    return (DnBurstStatus){preview->burst ? dn_burst_summary(preview->burst) : NULL,
                           preview->error ? preview->error->message : NULL,
                           dn_worker_busy(preview->worker), dn_worker_progress(preview->worker)};
}

void dn_burst_preview_set_view(DnBurstPreview *preview, DnBurstView view)
{
    preview->view = view;
    show(preview);
}

static void set_viewport(void *user, DnViewport viewport)
{
    DnBurstPreview *const preview = user;
    viewport.zoom = fmax(viewport.zoom, LEAST_ZOOM);
    preview->shown.viewport = viewport;
    preview->redraw = true;
    start_next(preview);
    show(preview);
}

static void show_reference(void *user, bool shown)
{
    DnBurstPreview *const preview = user;
    preview->shown.show_original = shown;
    show(preview);
}

DnCanvasOwner dn_burst_preview_as_owner(DnBurstPreview *preview)
{
    return (DnCanvasOwner){.user = preview,
                           .state = &preview->shown,
                           .set_monitor = set_monitor,
                           .set_viewport = set_viewport,
                           .show_original = show_reference};
}
