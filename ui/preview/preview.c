#include "ui/preview/preview.h"

#include "ui/preview/assemble.h"
#include "ui/preview/spot.h"

/* The opening spot and the original have threads of their own, so that panning never waits for the
 * source. */
typedef enum {
    FIND_SPOT,
    RENDER_ORIGINAL,
    RENDER_SELECTION,
    RENDER_PICTURE,
    ROLES,
} Role;

struct _DnPreview {
    GObject parent;
    DnPreviewState state;
    DnPreviewSource source;
    GtkWidget *on_monitor;
    DnScreen screen;
    GPtrArray *workers, *awaited; /* Both start with those of the roles. */
    guint refresh; /* An idle source: it makes one render of many changes, as from a preset. */

    DnFinished finished;
    guint generation; /* Counts the changes to the source and to the screen. */
    bool stops_chosen;
    DnPicture asked, asked_original; /* The last requests, without surfaces. */
    guint asked_generation;
};

G_DEFINE_FINAL_TYPE(DnPreview, dn_preview, G_TYPE_OBJECT)

typedef struct {
    DnPictureJob job;
    DnPicture picture;
    DnStatus status;
} Task;

static void free_task(void *data)
{
    Task *const task = data;
    dn_screen_clear(&task->job.screen);
    g_bytes_unref(task->job.source.data);
    cairo_surface_destroy(task->picture.surface);
    g_free(task);
}

static void find_spot(void *data, G_GNUC_UNUSED DnMonitor monitor)
{
    Task *const task = data;
    task->picture.rect = dn_spot_find(task->job.drawable);
}

static void render(void *data, DnMonitor monitor)
{
    Task *const task = data;
    task->job.monitor = monitor;
    task->status = dn_assemble(&task->job, &task->picture);
}

static void submit(DnPreview *preview, Role role, DnPicture picture)
{
    Task *const task = g_new(Task, 1);
    *task = (Task){{.drawable = preview->state.drawable,
                    .screen = dn_screen_copy(&preview->screen),
                    .threads = gimp_get_num_processors()},
                   picture,
                   DN_OK};
    task->job.screen.stops = (float)preview->state.stops;
    if (role == RENDER_PICTURE) {
        task->job.source = preview->source;
        g_bytes_ref(preview->source.data);
        task->job.finished = &preview->finished;
        task->job.generation = preview->generation;
    }
    dn_worker_submit(preview->workers->pdata[role], task);
}

void dn_preview_announce(DnPreview *preview)
{
    preview->state.busy = preview->refresh != 0;
    for (guint i = 0; i < preview->awaited->len; i++)
        preview->state.busy |= dn_worker_busy(preview->awaited->pdata[i]);
    g_signal_emit_by_name(preview, "changed");
}

/* Apart from dn_preview_announce(), because drawing for every change would take time from the
 * render. */
static void redraw(DnPreview *preview)
{
    g_signal_emit_by_name(preview, "redraw");
}

static DnPictureKind kind_for(DnView view)
{
    if (view == DN_VIEW_TINTED_MASK || view == DN_VIEW_MASK)
        return DN_PICTURE_MASK;
    return view == DN_VIEW_NOISE ? DN_PICTURE_NOISE : DN_PICTURE_RESULT;
}

static bool same_place(const DnPicture *a, const DnPicture *b)
{
    return dn_same_rect(a->rect, b->rect) && a->reduction == b->reduction;
}

static void request_picture(DnPreview *preview, DnPicture wanted)
{
    wanted.kind = kind_for(preview->state.view);
    const bool same_picture =
        wanted.kind == preview->asked.kind && same_place(&wanted, &preview->asked);
    if (same_picture && preview->asked_generation == preview->generation)
        return;
    /* A mask is quick. Cancelled at each step of a moving slider, it would never be seen. */
    if (!same_picture || wanted.kind != DN_PICTURE_MASK || wanted.reduction > 1 ||
        !preview->source.render)
        dn_worker_cancel(preview->workers->pdata[RENDER_PICTURE]);
    if (!preview->source.render)
        return;
    preview->asked = wanted;
    preview->asked_generation = preview->generation;
    submit(preview, RENDER_PICTURE, wanted);
}

static void request_original(DnPreview *preview, DnPicture wanted)
{
    if (same_place(&wanted, &preview->asked_original))
        return;
    if (wanted.reduction != preview->asked_original.reduction) {
        dn_worker_cancel(preview->workers->pdata[RENDER_ORIGINAL]);
        dn_worker_cancel(preview->workers->pdata[RENDER_SELECTION]);
    }
    preview->asked_original = wanted;
    submit(preview, RENDER_ORIGINAL, wanted);
    wanted.kind = DN_PICTURE_SELECTION;
    if (preview->state.drawable->selection)
        submit(preview, RENDER_SELECTION, wanted);
}

static gboolean refresh(void *user)
{
    DnPreview *preview = user;
    const DnViewport *viewport = &preview->state.viewport;
    preview->refresh = 0;
    if (preview->state.placed && preview->screen.monitor && viewport->width > 0) {
        const DnPicture wanted = {.kind = DN_PICTURE_ORIGINAL,
                                  .rect = dn_viewport_visible(viewport),
                                  .reduction = dn_viewport_reduction(viewport)};
        request_original(preview, wanted);
        request_picture(preview, wanted);
    }
    dn_preview_announce(preview);
    return G_SOURCE_REMOVE;
}

static void queue_refresh(DnPreview *preview)
{
    if (!preview->refresh)
        preview->refresh = g_idle_add_full(G_PRIORITY_HIGH_IDLE, refresh, preview, NULL);
    dn_preview_announce(preview);
}

static void spot_found(void *data, void *user)
{
    const DnRect spot = ((const Task *)data)->picture.rect;
    DnPreview *preview = user;
    DnViewport viewport = preview->state.viewport;
    viewport.centre_x = spot.x + spot.width / 2.0;
    viewport.centre_y = spot.y + spot.height / 2.0;
    preview->state.placed = true;
    dn_preview_set_viewport(preview, viewport);
}

static void rendered(void *data, void *user)
{
    Task *task = data;
    DnPreview *preview = user;
    DnPreviewState *state = &preview->state;
    const DnPictureKind kind = task->picture.kind;
    DnPicture *shown = kind == DN_PICTURE_ORIGINAL    ? &state->original
                       : kind == DN_PICTURE_SELECTION ? &state->selection
                                                      : &state->picture;
    if (task->status == DN_OK &&
        (shown != &state->picture || (preview->source.render && kind == kind_for(state->view)))) {
        cairo_surface_destroy(shown->surface);
        *shown = task->picture;
        task->picture.surface = NULL;
        redraw(preview);
    } else if (task->status != DN_OK && task->status != DN_CANCELLED) {
        state->failure = task->status;
    }
    dn_preview_announce(preview);
}

DnWorker *dn_preview_add_worker(DnPreview *preview, const DnTaskKind *kind, void *user,
                                bool awaited)
{
    DnWorker *const worker = dn_worker_new(kind, user);
    g_ptr_array_add(preview->workers, worker);
    if (awaited)
        g_ptr_array_add(preview->awaited, worker);
    return worker;
}

DnPreview *dn_preview_new(const DnDrawable *drawable)
{
    static const DnTaskKind spot = {find_spot, spot_found, free_task, NULL};
    static const DnTaskKind picture = {render, rendered, free_task, NULL};
    DnPreview *preview = g_object_new(DN_TYPE_PREVIEW, NULL);
    for (Role role = 0; role < ROLES; role++)
        dn_preview_add_worker(preview, role == FIND_SPOT ? &spot : &picture, preview, true);
    preview->state.viewport.zoom = 1;
    dn_preview_set_drawable(preview, drawable);
    submit(preview, FIND_SPOT, (DnPicture){0});
    return preview;
}

static void finalize(GObject *object)
{
    DnPreview *preview = DN_PREVIEW(object);
    g_clear_handle_id(&preview->refresh, g_source_remove);
    for (guint i = 0; i < preview->workers->len; i++)
        dn_worker_close(preview->workers->pdata[i]);
    for (guint i = 0; i < preview->workers->len; i++)
        dn_worker_free(preview->workers->pdata[i]);
    g_ptr_array_unref(preview->workers);
    g_ptr_array_unref(preview->awaited);

    cairo_surface_destroy(preview->state.original.surface);
    cairo_surface_destroy(preview->state.picture.surface);
    cairo_surface_destroy(preview->state.selection.surface);
    dn_finished_clear(&preview->finished);
    g_bytes_unref(preview->source.data);
    dn_screen_clear(&preview->screen);
    G_OBJECT_CLASS(dn_preview_parent_class)->finalize(object);
}

static void dn_preview_class_init(DnPreviewClass *klass)
{
    static const char *const signals[] = {"changed", "redraw", "box-placed"};
    G_OBJECT_CLASS(klass)->finalize = finalize;
    for (size_t i = 0; i < G_N_ELEMENTS(signals); i++)
        g_signal_new(signals[i], DN_TYPE_PREVIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                     G_TYPE_NONE, 0);
}

static void dn_preview_init(DnPreview *self)
{
    self->workers = g_ptr_array_new();
    self->awaited = g_ptr_array_new();
}

const DnPreviewState *dn_preview_state(const DnPreview *preview)
{
    return &preview->state;
}

void dn_preview_set_source(DnPreview *preview, DnPreviewSource source, bool still_shown)
{
    g_bytes_unref(preview->source.data);
    preview->source = source;
    preview->state.failure = DN_OK;
    preview->generation++;
    if (!source.render && !still_shown) {
        g_clear_pointer(&preview->state.picture.surface, cairo_surface_destroy);
        redraw(preview);
    }
    queue_refresh(preview);
}

static void show_afresh(DnPreview *preview)
{
    preview->generation++;
    preview->asked_original.rect = (DnRect){0};
    queue_refresh(preview);
}

void dn_preview_set_monitor(DnPreview *preview, GtkWidget *widget)
{
    preview->on_monitor = widget;
    dn_screen_clear(&preview->screen);
    preview->screen = dn_screen_for(widget, preview->state.drawable);
    show_afresh(preview);
}

void dn_preview_set_drawable(DnPreview *preview, const DnDrawable *drawable)
{
    preview->state.drawable = drawable;
    preview->state.viewport.layer_width = drawable->layer.width;
    preview->state.viewport.layer_height = drawable->layer.height;
    if (preview->on_monitor)
        dn_preview_set_monitor(preview, preview->on_monitor);
}

void dn_preview_set_stops(DnPreview *preview, double stops)
{
    preview->stops_chosen = true;
    if (stops == preview->state.stops)
        return;
    preview->state.stops = stops;
    show_afresh(preview);
}

void dn_preview_suit_exposure(DnPreview *preview, const DnProfile *profile)
{
    const double usual_highlights = 0.4;
    /* Under this many stops, the brightest tenth is over 20 levels, as a visible night sky is. */
    const double least = 6;
    const double highlights = fmax(dn_srgb_to_linear((float)profile->highlights), 1e-9);
    const double stops = round(2 * (profile->exposure + log2(usual_highlights / highlights))) / 2;
    if (!preview->stops_chosen)
        dn_preview_set_stops(preview, stops < least ? 0 : fmin(stops, DN_EXPOSURE_MAX));
}

void dn_preview_set_viewport(DnPreview *preview, DnViewport viewport)
{
    preview->state.viewport = viewport;
    redraw(preview);
    queue_refresh(preview);
}

void dn_preview_set_view(DnPreview *preview, DnView view)
{
    DnPreviewState *state = &preview->state;
    if (kind_for(view) != kind_for(state->view)) {
        g_clear_pointer(&state->picture.surface, cairo_surface_destroy);
        preview->asked.rect = (DnRect){0};
    }
    state->view = view;
    redraw(preview);
    queue_refresh(preview);
}

void dn_preview_show_original(DnPreview *preview, bool show)
{
    preview->state.show_original = show;
    redraw(preview);
}

void dn_preview_set_box(DnPreview *preview, DnRect box)
{
    preview->state.box = box;
    redraw(preview);
}

void dn_preview_watch_pictures(DnPreview *preview, GtkWidget *widget)
{
    g_signal_connect_object(preview, "redraw", G_CALLBACK(gtk_widget_queue_draw), widget,
                            G_CONNECT_SWAPPED);
}

void dn_preview_watch(DnPreview *preview, GtkWidget *widget,
                      void (*update)(GtkWidget *, DnPreview *))
{
    g_signal_connect_object(preview, "changed", G_CALLBACK(update), widget, G_CONNECT_SWAPPED);
    update(widget, preview);
}
