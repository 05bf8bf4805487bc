#include "ui/preview/overview.h"

#include <math.h>

#include "host/base/i18n.h"
#include "ui/preview/thumbnail.h"

enum {
    MAX_WIDTH = 300,
    MAX_HEIGHT = 104,
    /* GIMP scales the layer down while the dialog waits, so it is asked for a strip at a time. */
    STRIP_PIXELS = 1000 * 1000,
};

typedef struct {
    GtkWidget *widget;
    DnPreview *preview;
    const DnPreviewState *state;
    int width, height; /* Of the picture, in the widget. */
    cairo_surface_t *picture;
    int rows_done;
    guint loader;
} Overview;

static void free_overview(void *data)
{
    Overview *overview = data;
    g_clear_handle_id(&overview->loader, g_source_remove);
    cairo_surface_destroy(overview->picture);
    g_free(overview);
}

static gboolean load_strip(void *user)
{
    Overview *overview = user;
    const DnDrawable *source = overview->state->drawable;
    const int width = cairo_image_surface_get_width(overview->picture);
    const int height = cairo_image_surface_get_height(overview->picture);
    const double reduction =
        MAX((double)source->layer.width / width, (double)source->layer.height / height);
    const int first = overview->rows_done;
    const double wanted = STRIP_PIXELS / (reduction * source->layer.width);
    const int rows = (int)CLAMP(wanted, 1, height - first);
    DnRect from = {.y = MIN((int)(first * reduction), source->layer.height - 1),
                   .width = source->layer.width};
    from.height = CLAMP((int)(rows * reduction), 1, source->layer.height - from.y);

    cairo_surface_t *strip = dn_thumbnail(source, from, width, rows);
    if (strip) {
        cairo_t *cr = cairo_create(overview->picture);
        cairo_set_source_surface(cr, strip, 0, first);
        cairo_paint(cr);
        cairo_destroy(cr);
        cairo_surface_destroy(strip);
        gtk_widget_queue_draw(overview->widget);
    }
    overview->rows_done += rows;
    /* The preview comes first: update() starts this again when that is finished. */
    if (overview->rows_done < height && !overview->state->busy)
        return G_SOURCE_CONTINUE;
    overview->loader = 0;
    return G_SOURCE_REMOVE;
}

static gboolean on_draw(GtkWidget *widget, cairo_t *cr, const Overview *overview)
{
    cairo_set_source_rgba(cr, 0, 0, 0, 0.2);
    cairo_paint(cr);
    cairo_save(cr);
    const double to_widget =
        (double)overview->height / cairo_image_surface_get_height(overview->picture);
    cairo_scale(cr, to_widget, to_widget);
    cairo_set_source_surface(cr, overview->picture, 0, 0);
    cairo_paint(cr);
    cairo_restore(cr);
    if (!overview->state->placed)
        return TRUE;

    const DnViewport *viewport = &overview->state->viewport;
    const DnRect rect = dn_viewport_visible(viewport);
    const double across = (gtk_widget_get_allocated_width(widget) - 1.0) / viewport->layer_width;
    const double down = (gtk_widget_get_allocated_height(widget) - 1.0) / viewport->layer_height;
    cairo_rectangle(cr, floor(rect.x * across) + 0.5, floor(rect.y * down) + 0.5,
                    MAX(2, round(rect.width * across)), MAX(2, round(rect.height * down)));
    cairo_set_source_rgba(cr, 0, 0, 0, 0.6);
    cairo_set_line_width(cr, 3);
    cairo_stroke_preserve(cr);
    cairo_set_source_rgb(cr, 1, 1, 1);
    cairo_set_line_width(cr, 1);
    cairo_stroke(cr);
    return TRUE;
}

static gboolean on_pointer(G_GNUC_UNUSED GtkWidget *widget, const GdkEvent *event,
                           const Overview *overview)
{
    double x = 0;
    double y = 0;
    gdk_event_get_coords(event, &x, &y);
    DnViewport viewport = overview->state->viewport;
    viewport.centre_x = x * viewport.layer_width / overview->width;
    viewport.centre_y = y * viewport.layer_height / overview->height;
    dn_preview_set_viewport(overview->preview, viewport);
    return TRUE;
}

static void update(GtkWidget *widget, DnPreview *preview)
{
    Overview *overview = g_object_get_data(G_OBJECT(widget), "overview");
    const bool unfinished = overview->rows_done < cairo_image_surface_get_height(overview->picture);
    if (unfinished && !overview->loader && !dn_preview_state(preview)->busy)
        overview->loader = g_idle_add_full(G_PRIORITY_LOW, load_strip, overview, NULL);
}

GtkWidget *dn_overview_new(DnPreview *preview)
{
    const DnLayer *layer = &dn_preview_state(preview)->drawable->layer;
    const double scale = MIN((double)MAX_WIDTH / layer->width, (double)MAX_HEIGHT / layer->height);
    GtkWidget *widget = gtk_drawing_area_new();
    Overview *overview = g_new(Overview, 1);
    *overview = (Overview){
        .widget = widget,
        .preview = preview,
        .state = dn_preview_state(preview),
        .width = MAX(1, (int)lround(layer->width * scale)),
        .height = MAX(1, (int)lround(layer->height * scale)),
    };
    /* Twice the size averages the noise away and is sharp on a dense screen. */
    overview->picture =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, 2 * overview->width, 2 * overview->height);
    g_object_set_data_full(G_OBJECT(widget), "overview", overview, free_overview);
    atk_object_set_name(gtk_widget_get_accessible(widget), _("Overview"));
    gtk_widget_set_tooltip_text(widget, _("Click or drag to preview another part of the layer"));
    gtk_widget_set_size_request(widget, overview->width, overview->height);
    gtk_widget_set_halign(widget, GTK_ALIGN_CENTER);
    gtk_widget_add_events(widget, GDK_BUTTON_PRESS_MASK | GDK_BUTTON1_MOTION_MASK);
    g_signal_connect(widget, "draw", G_CALLBACK(on_draw), overview);
    g_signal_connect(widget, "button-press-event", G_CALLBACK(on_pointer), overview);
    g_signal_connect(widget, "motion-notify-event", G_CALLBACK(on_pointer), overview);
    dn_preview_watch(preview, widget, update);
    dn_preview_watch_pictures(preview, widget);
    return widget;
}
