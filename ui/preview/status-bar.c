#include "ui/preview/status-bar.h"

#include "host/base/i18n.h"
#include "ui/widgets/widgets.h"

enum {
    /* Milliseconds. For a quicker render, saying that it runs would only be a flicker. */
    BUSY_DELAY = 300,
    BRIGHTNESS_WIDTH = 230,
    ALL_THE_WAY_OUT = -32, /* Steps of the zoom. */
};

static gboolean show_busy(void *label)
{
    gtk_widget_show(label);
    return G_SOURCE_REMOVE;
}

static void drop_timer(void *timer)
{
    g_source_destroy(timer);
    g_source_unref(timer);
}

static void update_busy(GtkWidget *label, DnPreview *preview)
{
    if (!dn_preview_state(preview)->busy) {
        g_object_set_data(G_OBJECT(label), "timer", NULL);
        gtk_widget_hide(label);
    } else if (!g_object_get_data(G_OBJECT(label), "timer")) {
        GSource *timer = g_timeout_source_new(BUSY_DELAY);
        g_source_set_callback(timer, show_busy, label, NULL);
        g_source_attach(timer, NULL);
        g_object_set_data_full(G_OBJECT(label), "timer", timer, drop_timer);
    }
}

static void update_zoom(GtkWidget *label, DnPreview *preview)
{
    /* TRANSLATORS: the preview's zoom. */
    g_autofree char *text =
        g_strdup_printf(_("%d %%"), (int)lround(100 * dn_preview_state(preview)->viewport.zoom));
    dn_label_update(label, text);
}

static int steps_of(GtkWidget *button)
{
    return GPOINTER_TO_INT(g_object_get_data(G_OBJECT(button), "steps"));
}

static void update_zoom_button(GtkWidget *button, DnPreview *preview)
{
    const DnViewport *viewport = &dn_preview_state(preview)->viewport;
    gtk_widget_set_sensitive(button, steps_of(button) > 0
                                         ? viewport->zoom < DN_ZOOM_MAX
                                         : viewport->zoom > dn_viewport_fit(viewport));
}

static void on_zoom(GtkWidget *button, DnPreview *preview)
{
    const DnViewport now = dn_preview_state(preview)->viewport;
    dn_preview_set_viewport(
        preview, dn_viewport_zoomed(now, steps_of(button), now.width / 2.0, now.height / 2.0));
}

static GtkWidget *new_zoom_button(DnPreview *preview, const char *icon, const char *name, int steps)
{
    GtkWidget *button = dn_icon_button_new(icon, name);
    gtk_button_set_relief(GTK_BUTTON(button), GTK_RELIEF_NONE);
    gtk_widget_set_focus_on_click(button, FALSE);
    g_object_set_data(G_OBJECT(button), "steps", GINT_TO_POINTER(steps));
    g_signal_connect(button, "clicked", G_CALLBACK(on_zoom), preview);
    dn_preview_watch(preview, button, update_zoom_button);
    return button;
}

static void on_brightness(GtkSpinButton *slider, DnPreview *preview)
{
    dn_preview_set_stops(preview, gtk_spin_button_get_value(slider));
}

static void update_brightness(GtkWidget *slider, DnPreview *preview)
{
    const double stops = dn_preview_state(preview)->stops;
    /* Setting it also rewrites the text, which the user may be typing. */
    if (stops != gtk_spin_button_get_value(GTK_SPIN_BUTTON(slider)))
        gtk_spin_button_set_value(GTK_SPIN_BUTTON(slider), stops);
}

static GtkWidget *new_brightness_slider(DnPreview *preview)
{
    GtkWidget *const slider = dn_slider_adapt(gimp_spin_scale_new(
        gtk_adjustment_new(0, 0, DN_EXPOSURE_MAX, 0.5, 1, 0), _("Brighten preview"), 1));
    gtk_widget_set_tooltip_text(
        slider, _("Shows a dark picture brighter by so many stops. The result does not change"));
    g_object_set(slider, "width-request", BRIGHTNESS_WIDTH, "valign", GTK_ALIGN_CENTER, NULL);
    g_signal_connect(slider, "value-changed", G_CALLBACK(on_brightness), preview);
    dn_preview_watch(preview, slider, update_brightness);
    return slider;
}

GtkWidget *dn_status_bar_new(DnPreview *preview, GtkWidget *description)
{
    /* Words, because a GtkSpinner draws nothing under some icon themes. */
    GtkWidget *busy = g_object_new(GTK_TYPE_LABEL, "label", _("Updating…"), "margin-end", 8,
                                   "no-show-all", TRUE, NULL);
    atk_object_set_role(gtk_widget_get_accessible(busy), ATK_ROLE_STATUSBAR);
    GtkWidget *zoom = g_object_new(GTK_TYPE_LABEL, "width-chars", 6, NULL);
    dn_preview_watch(preview, busy, update_busy);
    dn_preview_watch(preview, zoom, update_zoom);

    GtkWidget *bar = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 4);
    gtk_box_pack_start(GTK_BOX(bar), description, TRUE, TRUE, 0);
    gtk_container_add(GTK_CONTAINER(bar), busy);
    gtk_container_add(GTK_CONTAINER(bar), new_brightness_slider(preview));
    gtk_container_add(GTK_CONTAINER(bar),
                      new_zoom_button(preview, GIMP_ICON_ZOOM_FIT_BEST,
                                      _("Fit the layer in the preview"), ALL_THE_WAY_OUT));
    gtk_container_add(GTK_CONTAINER(bar),
                      new_zoom_button(preview, GIMP_ICON_ZOOM_OUT, _("Zoom out"), -1));
    gtk_container_add(GTK_CONTAINER(bar), zoom);
    gtk_container_add(GTK_CONTAINER(bar),
                      new_zoom_button(preview, GIMP_ICON_ZOOM_IN, _("Zoom in"), 1));
    return bar;
}
