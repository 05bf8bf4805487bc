#include "ui/preview/preview.h"

#include <string.h>

#include "bridge/i18n.h"
#include "bridge/params.h"
#include "ui/preview/spot.h"
#include "ui/preview/worker.h"

/* Above this, as in a maximised window on a large monitor, the cache would pass 400 MB. */
enum {
    CACHED_PIXELS_MAX = 2500 * 1000
};

/* Scouting and the original have threads of their own, so that panning never waits for the core. */
typedef enum {
    SCOUT,
    READER,
    LAYER_METER,
    AREA_METER,
    RENDERER,
    WORKERS,
} Role;

struct _DnPreview {
    GObject parent;
    DnPreviewState state;
    DnDrawable *source;
    DnScreen screen;
    DnWorker *workers[WORKERS];
    guint refresh; /* An idle source: it makes one render of many changes, as from a preset. */

    DnMeasurement layer_noise;
    DnCertainty area_certainty;
    bool layer_measured;
    char area_text[DN_PROFILE_TEXT_MAX + 1]; /* What "Measure in this area" last gave. */
    GFile *transform_file;
    GBytes *transform; /* Counts references to a DnTransform, which a task may still be using. */
    GError *transform_error;
    DnStatus failure; /* Of background work since the last change. */

    DnCache *cache;
    DnPicture asked; /* The last request to the renderer, without a surface. */
    DnRect asked_original;
    bool arguments_changed;
};

G_DEFINE_FINAL_TYPE(DnPreview, dn_preview, G_TYPE_OBJECT)

/* All that a background thread touches. */
typedef struct {
    const DnDrawable *source;
    DnScreen screen;
    DnJob job;
    DnMeasurement noise;
    GBytes *transform;
    DnPicture picture;
    DnStatus status;
} Task;

static Task *new_task(const DnPreview *preview, DnRect rect)
{
    Task *task = g_new0(Task, 1);
    task->source = preview->source;
    task->screen = dn_screen_copy(&preview->screen);
    task->picture.rect = rect;
    return task;
}

static void free_task(void *data)
{
    Task *task = data;
    dn_screen_clear(&task->screen);
    g_bytes_unref(task->transform);
    cairo_surface_destroy(task->picture.surface);
    g_free(task);
}

static void announce(DnPreview *preview)
{
    DnPreviewState *state = &preview->state;
    state->busy = preview->refresh != 0;
    for (Role role = 0; role < WORKERS; role++)
        state->busy |= dn_worker_busy(preview->workers[role]);
    if (state->acceptable)
        state->error = preview->failure == DN_OK ? NULL : _(dn_status_message(preview->failure));
    g_signal_emit_by_name(preview, "changed");
}

/* Apart from announce(), because drawing for every change would take time from the render. */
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

static void request_picture(DnPreview *preview, DnRect rect)
{
    const DnPreviewState *state = &preview->state;
    const DnPictureKind kind = kind_for(state->view);
    const bool same_picture =
        kind == preview->asked.kind && dn_same_rect(rect, preview->asked.rect);
    if (same_picture && !preview->arguments_changed)
        return;
    /* A mask is quick. Cancelled at each step of a moving slider, it would never be seen. */
    if (!same_picture || kind != DN_PICTURE_MASK)
        dn_worker_cancel(preview->workers[RENDERER]);
    if (!state->acceptable || state->profile_origin == DN_PROFILE_NONE)
        return;
    /* A given profile still needs the layer's map. */
    if (!preview->layer_measured && dn_needs_measuring(&state->settings, true))
        return;

    Task *task = new_task(preview, rect);
    task->picture.kind = kind;
    task->transform = preview->transform ? g_bytes_ref(preview->transform) : NULL;
    task->job = (DnJob){
        .settings = state->settings,
        .profile = state->profile,
        .map = preview->layer_noise.map,
        .transform = task->transform ? g_bytes_get_data(task->transform, NULL) : NULL,
        .cache = dn_drawable_area(rect) <= CACHED_PIXELS_MAX ? preview->cache : NULL,
        .threads = gimp_get_num_processors(),
    };
    preview->asked = task->picture;
    preview->arguments_changed = false;
    dn_worker_submit(preview->workers[RENDERER], task);
}

static gboolean refresh(void *user)
{
    DnPreview *preview = user;
    preview->refresh = 0;
    if (preview->state.placed && preview->screen.monitor && preview->state.viewport.width > 0) {
        const DnRect rect = dn_viewport_visible(&preview->state.viewport);
        if (!dn_same_rect(rect, preview->asked_original)) {
            preview->asked_original = rect;
            dn_worker_submit(preview->workers[READER], new_task(preview, rect));
        }
        request_picture(preview, rect);
    }
    announce(preview);
    return G_SOURCE_REMOVE;
}

static void queue_refresh(DnPreview *preview)
{
    if (!preview->refresh)
        preview->refresh = g_idle_add_full(G_PRIORITY_HIGH_IDLE, refresh, preview, NULL);
    announce(preview);
}

static void free_transform(void *transform)
{
    dn_transform_free(transform);
}

static void read_transform(DnPreview *preview)
{
    g_autoptr(GFile) file = NULL;
    g_object_get(preview->state.config, "transform-file", &file, NULL);
    /* An empty name is how Script-Fu says "no file". */
    g_autofree char *uri = file ? g_file_get_uri(file) : NULL;
    if (!uri || !*uri)
        g_clear_object(&file);
    if (!g_set_object(&preview->transform_file, file))
        return;
    g_clear_pointer(&preview->transform, g_bytes_unref);
    g_clear_error(&preview->transform_error);
    DnTransform *loaded = file ? dn_params_load_transform(file, &preview->transform_error) : NULL;
    if (loaded)
        preview->transform =
            g_bytes_new_with_free_func(loaded, sizeof *loaded, free_transform, loaded);
    preview->state.own_transform = file != NULL;
}

static DnStatus read_profile(DnPreview *preview)
{
    DnPreviewState *state = &preview->state;
    g_autofree char *text = NULL;
    g_object_get(state->config, "noise-profile", &text, NULL);
    if (!text || !*text) {
        state->profile = preview->layer_noise.profile;
        state->certainty = preview->layer_noise.certainty;
        state->profile_origin = preview->layer_measured ? DN_PROFILE_LAYER : DN_PROFILE_NONE;
        return DN_OK;
    }
    const DnStatus status = dn_profile_parse(text, &state->profile);
    if (status != DN_OK)
        state->profile_origin = DN_PROFILE_NONE;
    else if (strcmp(text, preview->area_text) == 0)
        state->profile_origin = DN_PROFILE_AREA;
    else
        state->profile_origin = DN_PROFILE_STORED;
    state->certainty = state->profile_origin == DN_PROFILE_AREA ? preview->area_certainty : DN_SURE;
    return status;
}

static void read_arguments(DnPreview *preview)
{
    DnPreviewState *state = &preview->state;
    state->settings = dn_params_settings(state->config);
    read_transform(preview);
    DnStatus status = read_profile(preview);
    if (status == DN_OK)
        status = dn_settings_check(&state->settings);

    state->acceptable = status == DN_OK && !preview->transform_error;
    if (!state->acceptable) {
        state->error = preview->transform_error ? preview->transform_error->message
                                                : _(dn_status_message(status));
        g_clear_pointer(&state->picture.surface, cairo_surface_destroy);
        redraw(preview);
    }
    if (state->profile_origin != DN_PROFILE_NONE)
        preview->failure = DN_OK;
    preview->arguments_changed = true;
    queue_refresh(preview);
}

static bool succeeded(DnPreview *preview, const Task *task)
{
    if (task->status != DN_OK && task->status != DN_CANCELLED)
        preview->failure = task->status;
    return task->status == DN_OK;
}

static void scout(void *data, G_GNUC_UNUSED DnMonitor monitor)
{
    Task *task = data;
    task->picture.rect = dn_spot_find(task->source);
}

static void scouted(void *data, void *user)
{
    const DnRect spot = ((const Task *)data)->picture.rect;
    DnPreview *preview = user;
    preview->state.viewport.centre_x = spot.x + spot.width / 2.0;
    preview->state.viewport.centre_y = spot.y + spot.height / 2.0;
    preview->state.placed = true;
    redraw(preview);
    queue_refresh(preview);
}

static void measure(void *data, DnMonitor monitor)
{
    Task *task = data;
    task->status = dn_measure_area(&task->source->layer, task->picture.rect, monitor, &task->noise);
}

static void layer_measured(void *data, void *user)
{
    const Task *task = data;
    DnPreview *preview = user;
    preview->layer_measured = succeeded(preview, task);
    preview->layer_noise = task->noise;
    read_arguments(preview);
}

static void area_measured(void *data, void *user)
{
    const Task *task = data;
    DnPreview *preview = user;
    if (succeeded(preview, task)) {
        preview->area_certainty = task->noise.certainty;
        dn_profile_format(&task->noise.profile, preview->area_text);
        g_object_set(preview->state.config, "noise-profile", preview->area_text, "sigma", 0.0,
                     NULL);
    }
    announce(preview);
}

static void render(void *data, DnMonitor monitor)
{
    Task *task = data;
    task->job.monitor = monitor;
    task->status = dn_render(task->source, &task->screen, task->job, &task->picture);
}

static void rendered(void *data, void *user)
{
    Task *task = data;
    DnPreview *preview = user;
    DnPreviewState *state = &preview->state;
    const bool original = task->picture.kind == DN_PICTURE_ORIGINAL;
    const bool wanted =
        original || (state->acceptable && task->picture.kind == kind_for(state->view));
    if (succeeded(preview, task) && wanted) {
        DnPicture *shown = original ? &state->original : &state->picture;
        cairo_surface_destroy(shown->surface);
        *shown = task->picture;
        task->picture.surface = NULL;
        redraw(preview);
    }
    announce(preview);
}

DnPreview *dn_preview_new(GObject *config, GimpDrawable *drawable)
{
    static const DnTaskKind kinds[WORKERS] = {
        [SCOUT] = {scout, scouted, free_task},
        [READER] = {render, rendered, free_task},
        [LAYER_METER] = {measure, layer_measured, free_task},
        [AREA_METER] = {measure, area_measured, free_task},
        [RENDERER] = {render, rendered, free_task},
    };
    DnPreview *preview = g_object_new(DN_TYPE_PREVIEW, NULL);
    preview->source = dn_drawable_new(drawable);
    preview->cache = dn_cache_new();
    for (Role role = 0; role < WORKERS; role++)
        preview->workers[role] = dn_worker_new(&kinds[role], preview);

    const DnRect whole = {0, 0, preview->source->layer.width, preview->source->layer.height};
    preview->state.config = config;
    preview->state.source = preview->source;
    preview->state.viewport =
        (DnViewport){.layer_width = whole.width, .layer_height = whole.height, .zoom = 1};
    dn_worker_submit(preview->workers[LAYER_METER], new_task(preview, whole));
    dn_worker_submit(preview->workers[SCOUT], new_task(preview, whole));
    g_signal_connect_swapped(config, "notify", G_CALLBACK(read_arguments), preview);
    read_arguments(preview);
    return preview;
}

static void finalize(GObject *object)
{
    DnPreview *preview = DN_PREVIEW(object);
    g_signal_handlers_disconnect_by_data(preview->state.config, preview);
    g_clear_handle_id(&preview->refresh, g_source_remove);
    for (Role role = 0; role < WORKERS; role++)
        dn_worker_close(preview->workers[role]);
    for (Role role = 0; role < WORKERS; role++)
        dn_worker_free(preview->workers[role]);

    cairo_surface_destroy(preview->state.original.surface);
    cairo_surface_destroy(preview->state.picture.surface);
    g_clear_pointer(&preview->cache, dn_cache_free);
    g_clear_object(&preview->transform_file);
    g_bytes_unref(preview->transform);
    g_clear_error(&preview->transform_error);
    dn_screen_clear(&preview->screen);
    dn_drawable_free(preview->source);
    G_OBJECT_CLASS(dn_preview_parent_class)->finalize(object);
}

static void dn_preview_class_init(DnPreviewClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = finalize;
    g_signal_new("redraw", DN_TYPE_PREVIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
    g_signal_new("changed", DN_TYPE_PREVIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                 0);
}

static void dn_preview_init(G_GNUC_UNUSED DnPreview *self)
{
}

const DnPreviewState *dn_preview_state(const DnPreview *preview)
{
    return &preview->state;
}

void dn_preview_set_monitor(DnPreview *preview, GtkWidget *widget)
{
    dn_screen_clear(&preview->screen);
    preview->screen = dn_screen_for(widget, preview->source);
    preview->asked.rect = preview->asked_original = (DnRect){0};
    queue_refresh(preview);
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

void dn_preview_measure_view(DnPreview *preview)
{
    const DnRect rect = dn_viewport_visible(&preview->state.viewport);
    dn_worker_cancel(preview->workers[AREA_METER]);
    dn_worker_submit(preview->workers[AREA_METER], new_task(preview, rect));
    announce(preview);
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
