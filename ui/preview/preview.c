/* The preview as an object: its life, its signals, and what the widgets ask of it. */
#include "bridge/i18n.h"
#include "ui/preview/internal.h"

G_DEFINE_FINAL_TYPE(DnPreview, dn_preview, G_TYPE_OBJECT)

void dn_preview_announce(DnPreview *preview)
{
    DnPreviewState *state = &preview->state;
    state->busy = preview->refresh != 0;
    for (DnRole role = 0; role < DN_ROLE_FIND_FAULTS; role++)
        state->busy |= dn_worker_busy(preview->workers[role]);
    if (state->acceptable)
        state->error = preview->failure == DN_OK ? NULL : _(dn_status_message(preview->failure));
    g_signal_emit_by_name(preview, "changed");
}

/* Apart from dn_preview_announce(), because drawing for every change would take time from the
 * render. */
void dn_preview_redraw(DnPreview *preview)
{
    g_signal_emit_by_name(preview, "redraw");
}

DnPreview *dn_preview_new(GObject *config, GimpDrawable *drawable)
{
    DnPreview *preview = g_object_new(DN_TYPE_PREVIEW, NULL);
    preview->source = dn_drawable_new(drawable);
    preview->cache = dn_cache_new();
    preview->asked_repairs = -1;
    dn_preview_start_workers(preview);

    const DnLayer *layer = &preview->source->layer;
    preview->finished = dn_finished_new(layer->width, layer->height);
    preview->state.config = config;
    preview->state.source = preview->source;
    preview->state.viewport =
        (DnViewport){.layer_width = layer->width, .layer_height = layer->height, .zoom = 1};
    g_signal_connect_swapped(config, "notify", G_CALLBACK(dn_preview_on_argument), preview);
    dn_preview_read_arguments(preview);
    dn_preview_submit(preview, DN_ROLE_FIND_SPOT, (DnPicture){0});
    return preview;
}

static void finalize(GObject *object)
{
    DnPreview *preview = DN_PREVIEW(object);
    g_signal_handlers_disconnect_by_data(preview->state.config, preview);
    g_clear_handle_id(&preview->refresh, g_source_remove);
    for (DnRole role = 0; role < DN_ROLE_COUNT; role++)
        dn_worker_close(preview->workers[role]);
    for (DnRole role = 0; role < DN_ROLE_COUNT; role++)
        dn_worker_free(preview->workers[role]);

    cairo_surface_destroy(preview->state.original.surface);
    cairo_surface_destroy(preview->state.picture.surface);
    cairo_surface_destroy(preview->state.selection.surface);
    g_clear_pointer(&preview->findings, dn_findings_unref);
    g_clear_pointer(&preview->cache, dn_cache_free);
    dn_finished_free(preview->finished);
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

static void show_afresh(DnPreview *preview)
{
    preview->generation++;
    preview->asked_original.rect = (DnRect){0};
    dn_preview_queue_refresh(preview);
}

void dn_preview_set_stops(DnPreview *preview, double stops)
{
    preview->stops_chosen = true;
    if (stops == preview->state.stops)
        return;
    preview->state.stops = stops;
    show_afresh(preview);
}

void dn_preview_set_monitor(DnPreview *preview, GtkWidget *widget)
{
    dn_screen_clear(&preview->screen);
    preview->screen = dn_screen_for(widget, preview->source);
    show_afresh(preview);
}

void dn_preview_set_viewport(DnPreview *preview, DnViewport viewport)
{
    preview->state.viewport = viewport;
    dn_preview_redraw(preview);
    dn_preview_queue_refresh(preview);
}

void dn_preview_set_view(DnPreview *preview, DnView view)
{
    DnPreviewState *state = &preview->state;
    if (dn_picture_kind_for(view) != dn_picture_kind_for(state->view)) {
        g_clear_pointer(&state->picture.surface, cairo_surface_destroy);
        preview->asked.rect = (DnRect){0};
    }
    state->view = view;
    dn_preview_redraw(preview);
    dn_preview_queue_refresh(preview);
}

void dn_preview_show_original(DnPreview *preview, bool show)
{
    preview->state.show_original = show;
    dn_preview_redraw(preview);
}

void dn_preview_set_box(DnPreview *preview, DnRect box)
{
    preview->state.box = box;
    dn_preview_redraw(preview);
}

void dn_preview_measure_box(DnPreview *preview)
{
    dn_worker_cancel(preview->workers[DN_ROLE_MEASURE_AREA]);
    dn_preview_submit(preview, DN_ROLE_MEASURE_AREA, (DnPicture){.rect = preview->state.box});
    dn_preview_announce(preview);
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
