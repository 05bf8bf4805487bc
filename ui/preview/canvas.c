#include "ui/preview/canvas.h"

#include <math.h>

#include "host/base/i18n.h"
#include "ui/preview/box.h"
#include "ui/preview/paint.h"

enum {
    MIN_WIDTH = 320,
    MIN_HEIGHT = 240,
    GRIP = 14, /* How near the divider a press takes hold of it. */
    KEY_STEP = 48,
};

typedef enum {
    DRAG_NONE,
    DRAG_PICTURE,
    DRAG_SPLIT,
    DRAG_BOX,
} Drag;

typedef struct {
    GtkWidget *widget;
    DnPreview *preview;
    const DnPreviewState *state;
    cairo_pattern_t *checks;
    double split; /* As a share of the width. */
    Drag drag;
    double press_x, press_y;
    DnViewport pressed; /* As it was when the drag began. */
    DnRect pressed_box;
    DnGrip grip;
    double wheel; /* A touchpad's travel that has not yet made a whole step. */
} Canvas;

static void free_canvas(void *data)
{
    Canvas *canvas = data;
    cairo_pattern_destroy(canvas->checks);
    g_free(canvas);
}

static int split_x(const Canvas *canvas)
{
    return (int)lround(canvas->split * canvas->state->viewport.width);
}

static bool on_divider(const Canvas *canvas, double x)
{
    return canvas->state->view == DN_VIEW_SPLIT && fabs(x - split_x(canvas)) <= GRIP;
}

static void move_split(Canvas *canvas, double x)
{
    canvas->split = CLAMP(x / canvas->state->viewport.width, 0.01, 0.99);
    gtk_widget_queue_draw(canvas->widget);
}

static DnGrip grip_at(const Canvas *canvas, double x, double y)
{
    return dn_box_grip(&canvas->state->viewport, canvas->state->box, x, y);
}

static void set_cursor(const Canvas *canvas, double x, double y)
{
    const char *name = "grab";
    if (canvas->drag == DRAG_PICTURE)
        name = "grabbing";
    else if (on_divider(canvas, x))
        name = "col-resize";
    else if (grip_at(canvas, x, y))
        name = dn_box_cursor(grip_at(canvas, x, y));
    g_autoptr(GdkCursor) cursor =
        gdk_cursor_new_from_name(gtk_widget_get_display(canvas->widget), name);
    gdk_window_set_cursor(gtk_widget_get_window(canvas->widget), cursor);
}

static void describe(GtkWidget *widget, const DnPreviewState *state)
{
    if (!state->placed)
        return;

    const DnRect rect = dn_viewport_visible(&state->viewport);
    /* TRANSLATORS: for screen readers: the width, height, x and y of the part in view. */
    g_autofree char *place = g_strdup_printf(_("%d by %d pixels, from position %d, %d"), rect.width,
                                             rect.height, rect.x, rect.y);
    AtkObject *accessible = gtk_widget_get_accessible(widget);
    if (g_strcmp0(place, atk_object_get_description(accessible)) != 0)
        atk_object_set_description(accessible, place);
}

static gboolean on_draw(GtkWidget *widget, cairo_t *cr, Canvas *canvas)
{
    describe(widget, canvas->state);
    dn_paint_preview(widget, cr, canvas->state, canvas->checks, split_x(canvas));
    return TRUE;
}

static void on_resize(G_GNUC_UNUSED GtkWidget *widget, const GdkRectangle *size, Canvas *canvas)
{
    const DnViewport viewport = canvas->state->viewport;
    if (viewport.width != size->width || viewport.height != size->height)
        dn_preview_set_viewport(canvas->preview,
                                dn_viewport_resized(viewport, size->width, size->height));
}

static void on_monitor(GtkWidget *widget, Canvas *canvas)
{
    dn_preview_set_monitor(canvas->preview, widget);
}

static gboolean on_button(GtkWidget *widget, const GdkEventButton *event, Canvas *canvas)
{
    const bool down = event->type != GDK_BUTTON_RELEASE;
    gtk_widget_grab_focus(widget);
    if (event->button == GDK_BUTTON_SECONDARY) {
        dn_preview_show_original(canvas->preview, down);
    } else if (down) {
        canvas->grip = grip_at(canvas, event->x, event->y);
        canvas->drag = on_divider(canvas, event->x) ? DRAG_SPLIT
                       : canvas->grip               ? DRAG_BOX
                                                    : DRAG_PICTURE;
        canvas->pressed_box = canvas->state->box;
        canvas->press_x = event->x;
        canvas->press_y = event->y;
        canvas->pressed = canvas->state->viewport;
    } else {
        if (canvas->drag == DRAG_BOX && !dn_same_rect(canvas->pressed_box, canvas->state->box))
            g_signal_emit_by_name(canvas->preview, "box-placed");
        canvas->drag = DRAG_NONE;
    }
    set_cursor(canvas, event->x, event->y);
    return TRUE;
}

static gboolean on_motion(G_GNUC_UNUSED GtkWidget *widget, const GdkEventMotion *event,
                          Canvas *canvas)
{
    const double dx = event->x - canvas->press_x, dy = event->y - canvas->press_y;
    if (canvas->drag == DRAG_SPLIT)
        move_split(canvas, event->x);
    else if (canvas->drag == DRAG_BOX)
        dn_preview_set_box(canvas->preview, dn_box_dragged(&canvas->pressed, canvas->pressed_box,
                                                           canvas->grip, dx, dy));
    else if (canvas->drag == DRAG_PICTURE)
        dn_preview_set_viewport(canvas->preview, dn_viewport_dragged(canvas->pressed, dx, dy));
    else
        set_cursor(canvas, event->x, event->y);
    return TRUE;
}

static gboolean on_scroll(G_GNUC_UNUSED GtkWidget *widget, const GdkEventScroll *event,
                          Canvas *canvas)
{
    if (event->direction == GDK_SCROLL_SMOOTH)
        canvas->wheel -= event->delta_y;
    else
        canvas->wheel +=
            (event->direction == GDK_SCROLL_UP) - (event->direction == GDK_SCROLL_DOWN);
    const int steps = (int)canvas->wheel;
    canvas->wheel -= steps;
    if (steps != 0 && canvas->drag == DRAG_NONE)
        dn_preview_set_viewport(canvas->preview, dn_viewport_zoomed(canvas->state->viewport, steps,
                                                                    event->x, event->y));
    return TRUE;
}

static void nudge_box(const Canvas *canvas, int right, int down, bool resize)
{
    const DnGrip grip = resize ? DN_GRIP_RIGHT | DN_GRIP_BOTTOM : DN_GRIP_ALL;
    dn_preview_set_box(canvas->preview,
                       dn_box_dragged(&canvas->state->viewport, canvas->state->box, grip,
                                      right * KEY_STEP / 2.0, down * KEY_STEP / 2.0));
    g_signal_emit_by_name(canvas->preview, "box-placed");
}

static gboolean on_key(G_GNUC_UNUSED GtkWidget *widget, const GdkEventKey *event, Canvas *canvas)
{
    const DnViewport now = canvas->state->viewport;
    const guint key = event->keyval;
    const int right = (key == GDK_KEY_Right) - (key == GDK_KEY_Left);
    const int down = (key == GDK_KEY_Down) - (key == GDK_KEY_Up);
    const int in = (key == GDK_KEY_plus || key == GDK_KEY_equal || key == GDK_KEY_KP_Add) -
                   (key == GDK_KEY_minus || key == GDK_KEY_KP_Subtract);
    if ((right || down) && (event->state & GDK_CONTROL_MASK) && canvas->state->box.width > 0)
        nudge_box(canvas, right, down, event->state & GDK_SHIFT_MASK);
    else if (right && (event->state & GDK_SHIFT_MASK) && canvas->state->view == DN_VIEW_SPLIT)
        move_split(canvas, split_x(canvas) + right * KEY_STEP);
    else if (right || down)
        dn_preview_set_viewport(canvas->preview,
                                dn_viewport_dragged(now, -right * KEY_STEP, -down * KEY_STEP));
    else if (in)
        dn_preview_set_viewport(canvas->preview,
                                dn_viewport_zoomed(now, in, now.width / 2.0, now.height / 2.0));
    return right || down || in;
}

/* The space bar is ours unless a text is being typed. Enter presses the button that has the focus.
 */
static gboolean on_window_key(GtkWidget *listener, const GdkEventKey *event, Canvas *canvas)
{
    if (event->keyval != GDK_KEY_space)
        return FALSE;
    GtkWidget *focus = gtk_window_get_focus(GTK_WINDOW(gtk_widget_get_toplevel(listener)));
    const bool ours =
        canvas->state->show_original || !GTK_IS_ENTRY(focus) || GTK_IS_SPIN_BUTTON(focus);
    if (ours)
        dn_preview_show_original(canvas->preview, event->type == GDK_KEY_PRESS);
    return ours;
}

/* A key that is released in another window is never heard of. */
static gboolean on_window_left(Canvas *canvas)
{
    dn_preview_show_original(canvas->preview, false);
    return FALSE;
}

GtkWidget *dn_canvas_new(DnPreview *preview, GtkWindow *window)
{
    GtkWidget *widget = gtk_drawing_area_new();
    Canvas *canvas = g_new(Canvas, 1);
    *canvas = (Canvas){
        .widget = widget,
        .preview = preview,
        .state = dn_preview_state(preview),
        .checks = dn_paint_checks_new(),
        .split = 0.5,
    };
    /* The listener's handlers need it to the end, so that owns it. */
    GtkWidget *const listener = window ? GTK_WIDGET(window) : widget;
    g_object_set_data_full(G_OBJECT(listener), "dct2net-canvas", canvas, free_canvas);
    atk_object_set_name(gtk_widget_get_accessible(widget), _("Preview"));
    gtk_widget_set_size_request(widget, MIN_WIDTH, MIN_HEIGHT);
    gtk_widget_set_can_focus(widget, TRUE);
    gtk_widget_add_events(widget, GDK_BUTTON_PRESS_MASK | GDK_BUTTON_RELEASE_MASK |
                                      GDK_POINTER_MOTION_MASK | GDK_SCROLL_MASK |
                                      GDK_SMOOTH_SCROLL_MASK);

    g_signal_connect(widget, "draw", G_CALLBACK(on_draw), canvas);
    g_signal_connect(widget, "size-allocate", G_CALLBACK(on_resize), canvas);
    g_signal_connect(widget, "realize", G_CALLBACK(on_monitor), canvas);
    g_signal_connect(widget, "button-press-event", G_CALLBACK(on_button), canvas);
    g_signal_connect(widget, "button-release-event", G_CALLBACK(on_button), canvas);
    g_signal_connect(widget, "motion-notify-event", G_CALLBACK(on_motion), canvas);
    g_signal_connect(widget, "scroll-event", G_CALLBACK(on_scroll), canvas);
    g_signal_connect(widget, "key-press-event", G_CALLBACK(on_key), canvas);
    g_signal_connect(listener, "key-press-event", G_CALLBACK(on_window_key), canvas);
    g_signal_connect(listener, "key-release-event", G_CALLBACK(on_window_key), canvas);
    g_signal_connect_swapped(listener, "focus-out-event", G_CALLBACK(on_window_left), canvas);
    dn_preview_watch_pictures(preview, widget);
    gimp_widget_track_monitor(widget, G_CALLBACK(on_monitor), canvas, NULL);
    return widget;
}
