#include "ui/preview/preview.h"

#include <string.h>

#include "bridge/i18n.h"
#include "bridge/params.h"
#include "ui/preview/tasks.h"
#include "ui/preview/worker.h"

/* Above this, as in a maximised window on a large monitor, the cache would pass 400 MB. */
enum {
    CACHED_PIXELS_MAX = 2500 * 1000
};

/* Scouting and the original have threads of their own, so that panning never waits for the core. */
typedef enum {
    SCOUT,
    READER,
    OUTLINER,
    LAYER_METER,
    AREA_METER,
    RENDERER,
    INSPECTOR, /* Nobody waits for it. */
    WORKERS,
} Role;

struct _DnPreview {
    GObject parent;
    DnPreviewState state;
    DnDrawable *source;
    DnScreen screen;
    DnWorker *workers[WORKERS];
    guint refresh; /* An idle source: it makes one render of many changes, as from a preset. */

    DnFindings *findings;             /* NULL before the first measurement. */
    int found_repairs, asked_repairs; /* Under which they were made, and are being made. */
    bool inspected;
    DnCertainty area_certainty;
    char area_text[DN_PROFILE_TEXT_MAX + 1]; /* What "Measure in this area" last gave. */
    GFile *transform_file;
    GBytes *transform; /* Counts references to a DnTransform, which a task may still be using. */
    GError *transform_error;
    DnStatus failure; /* Of background work since the last change. */

    DnCache *cache;
    DnPicture asked; /* The last request to the renderer, without a surface. */
    DnPicture asked_original;
    bool arguments_changed;
};

G_DEFINE_FINAL_TYPE(DnPreview, dn_preview, G_TYPE_OBJECT)

static DnTask *new_task(const DnPreview *preview, DnPicture picture)
{
    DnTask *task = g_new0(DnTask, 1);
    task->source = preview->source;
    task->screen = dn_screen_copy(&preview->screen);
    task->job.settings = preview->state.settings;
    task->findings = preview->findings ? dn_findings_ref(preview->findings) : NULL;
    task->picture = picture;
    return task;
}

static void submit(DnPreview *preview, Role role, DnPicture picture)
{
    dn_worker_submit(preview->workers[role], new_task(preview, picture));
}

static void announce(DnPreview *preview)
{
    DnPreviewState *state = &preview->state;
    state->busy = preview->refresh != 0;
    for (Role role = 0; role < INSPECTOR; role++)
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

static bool same_place(const DnPicture *a, const DnPicture *b)
{
    return dn_same_rect(a->rect, b->rect) && a->reduction == b->reduction;
}

static void request_picture(DnPreview *preview, DnPicture wanted)
{
    const DnPreviewState *state = &preview->state;
    wanted.kind = kind_for(state->view);
    const bool same_picture =
        wanted.kind == preview->asked.kind && same_place(&wanted, &preview->asked);
    if (same_picture && !preview->arguments_changed)
        return;
    /* A mask is quick. Cancelled at each step of a moving slider, it would never be seen. */
    if (!same_picture || wanted.kind != DN_PICTURE_MASK || wanted.reduction > 1)
        dn_worker_cancel(preview->workers[RENDERER]);
    /* A given profile still needs the layer's map. */
    if (!state->acceptable || !preview->findings ||
        preview->found_repairs != dn_repairs_switches(&state->settings))
        return;

    DnTask *task = new_task(preview, wanted);
    task->transform = preview->transform ? g_bytes_ref(preview->transform) : NULL;
    dn_job_take_findings(&task->job, task->findings);
    task->job.profile = state->profile;
    task->job.transform = task->transform ? g_bytes_get_data(task->transform, NULL) : NULL;
    task->job.cache = dn_drawable_area(wanted.rect) <= CACHED_PIXELS_MAX ? preview->cache : NULL;
    task->job.threads = gimp_get_num_processors();
    preview->asked = wanted;
    preview->arguments_changed = false;
    dn_worker_submit(preview->workers[RENDERER], task);
}

static void request_original(DnPreview *preview, DnPicture wanted)
{
    if (same_place(&wanted, &preview->asked_original))
        return;
    if (wanted.reduction != preview->asked_original.reduction) {
        dn_worker_cancel(preview->workers[READER]);
        dn_worker_cancel(preview->workers[OUTLINER]);
    }
    preview->asked_original = wanted;
    submit(preview, READER, wanted);
    wanted.kind = DN_PICTURE_SELECTION;
    if (preview->source->selection)
        submit(preview, OUTLINER, wanted);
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
    g_autoptr(GFile) file = dn_params_file(preview->state.config, "transform-file");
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
        const DnMeasurement *noise =
            preview->findings ? &preview->findings->noise : &(DnMeasurement){0};
        state->profile = noise->profile;
        state->certainty = noise->certainty;
        state->profile_origin = preview->findings ? DN_PROFILE_LAYER : DN_PROFILE_NONE;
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

static void follow_repairs(DnPreview *preview)
{
    const int repairs = dn_repairs_switches(&preview->state.settings);
    if (repairs == preview->asked_repairs)
        return;
    preview->asked_repairs = repairs;
    dn_worker_cancel(preview->workers[LAYER_METER]);
    submit(preview, LAYER_METER, (DnPicture){0});
}

static void read_arguments(DnPreview *preview)
{
    DnPreviewState *state = &preview->state;
    state->settings = dn_params_settings(state->config);
    follow_repairs(preview);
    read_transform(preview);
    const bool was_area = state->profile_origin == DN_PROFILE_AREA;
    DnStatus status = read_profile(preview);
    if (was_area && state->profile_origin != DN_PROFILE_AREA)
        dn_preview_set_box(preview, (DnRect){0});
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

static bool succeeded(DnPreview *preview, const DnTask *task)
{
    if (task->status != DN_OK && task->status != DN_CANCELLED)
        preview->failure = task->status;
    return task->status == DN_OK;
}

static void scouted(void *data, void *user)
{
    const DnRect spot = ((const DnTask *)data)->picture.rect;
    DnPreview *preview = user;
    preview->state.viewport.centre_x = spot.x + spot.width / 2.0;
    preview->state.viewport.centre_y = spot.y + spot.height / 2.0;
    preview->state.placed = true;
    redraw(preview);
    queue_refresh(preview);
}

static void layer_measured(void *data, void *user)
{
    const DnTask *task = data;
    DnPreview *preview = user;
    if (!succeeded(preview, task)) {
        announce(preview);
        return;
    }
    g_clear_pointer(&preview->findings, dn_findings_unref);
    preview->findings = dn_findings_ref(task->findings);
    preview->found_repairs = dn_repairs_switches(&task->job.settings);
    preview->state.layer_measured = true;
    read_arguments(preview);
    if (preview->state.box.width > 0 && preview->state.settings.sigma == 0)
        dn_preview_measure_box(preview);
}

static void area_measured(void *data, void *user)
{
    const DnTask *task = data;
    DnPreview *preview = user;
    if (succeeded(preview, task) && preview->state.box.width > 0) {
        preview->area_certainty = task->noise.certainty;
        dn_profile_format(&task->noise.profile, preview->area_text);
        g_object_set(preview->state.config, "noise-profile", preview->area_text, "sigma", 0.0,
                     NULL);
    }
    announce(preview);
}

static void inspected(void *data, void *user)
{
    const DnTask *task = data;
    DnPreview *preview = user;
    preview->state.stuck_pixels = task->stuck_pixels;
    preview->state.stripes = task->stripes;
    announce(preview);
}

static DnPicture *place_for(DnPreviewState *state, DnPictureKind kind)
{
    if (kind == DN_PICTURE_ORIGINAL || kind == DN_PICTURE_SELECTION)
        return kind == DN_PICTURE_ORIGINAL ? &state->original : &state->selection;
    return &state->picture;
}

static void rendered(void *data, void *user)
{
    DnTask *task = data;
    DnPreview *preview = user;
    const bool done = succeeded(preview, task);
    DnPreviewState *state = &preview->state;
    DnPicture *shown = place_for(state, task->picture.kind);
    const bool wanted = shown != &state->picture ||
                        (state->acceptable && task->picture.kind == kind_for(state->view));
    if (done && wanted) {
        cairo_surface_destroy(shown->surface);
        *shown = task->picture;
        task->picture.surface = NULL;
        redraw(preview);
    }
    /* Advice can wait for the first picture. */
    if (state->picture.surface && !preview->inspected) {
        preview->inspected = true;
        submit(preview, INSPECTOR, (DnPicture){0});
    }
    announce(preview);
}

DnPreview *dn_preview_new(GObject *config, GimpDrawable *drawable)
{
    static const DnTaskKind kinds[WORKERS] = {
        [SCOUT] = {dn_task_scout, scouted, dn_task_free},
        [READER] = {dn_task_render, rendered, dn_task_free},
        [OUTLINER] = {dn_task_render, rendered, dn_task_free},
        [LAYER_METER] = {dn_task_measure_layer, layer_measured, dn_task_free},
        [AREA_METER] = {dn_task_measure_box, area_measured, dn_task_free},
        [RENDERER] = {dn_task_render, rendered, dn_task_free},
        [INSPECTOR] = {dn_task_inspect, inspected, dn_task_free},
    };
    DnPreview *preview = g_object_new(DN_TYPE_PREVIEW, NULL);
    preview->source = dn_drawable_new(drawable);
    preview->cache = dn_cache_new();
    preview->asked_repairs = -1;
    for (Role role = 0; role < WORKERS; role++)
        preview->workers[role] = dn_worker_new(&kinds[role], preview);

    const DnLayer *layer = &preview->source->layer;
    preview->state.config = config;
    preview->state.source = preview->source;
    preview->state.viewport =
        (DnViewport){.layer_width = layer->width, .layer_height = layer->height, .zoom = 1};
    g_signal_connect_swapped(config, "notify", G_CALLBACK(read_arguments), preview);
    read_arguments(preview);
    submit(preview, SCOUT, (DnPicture){0});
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
    cairo_surface_destroy(preview->state.selection.surface);
    g_clear_pointer(&preview->findings, dn_findings_unref);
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

DnSituation dn_preview_situation(const DnPreview *preview)
{
    const DnPreviewState *state = &preview->state;
    return (DnSituation){state->settings, state->source->layer.colours == 3, state->own_transform,
                         !state->acceptable};
}

void dn_preview_set_monitor(DnPreview *preview, GtkWidget *widget)
{
    dn_screen_clear(&preview->screen);
    preview->screen = dn_screen_for(widget, preview->source);
    preview->asked.rect = preview->asked_original.rect = (DnRect){0};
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

void dn_preview_set_box(DnPreview *preview, DnRect box)
{
    preview->state.box = box;
    redraw(preview);
}

void dn_preview_measure_box(DnPreview *preview)
{
    dn_worker_cancel(preview->workers[AREA_METER]);
    submit(preview, AREA_METER, (DnPicture){.rect = preview->state.box});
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
