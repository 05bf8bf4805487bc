#include "ui/widgets/widgets.h"

#include <math.h>

#include "host/base/i18n.h"
#include "host/settings/key-file.h"

enum {
    SIDEBAR_WIDTH = 310,
    /* Left free on a small screen, for the title bar and the frame. */
    SCREEN_MARGIN = 64,
};

static gboolean pass_wheel_on(GtkWidget *widget)
{
    g_signal_stop_emission_by_name(widget, "scroll-event");
    return GDK_EVENT_PROPAGATE;
}

/* What is not a number leaves the value as it was. */
static int read_number(GtkSpinButton *slider, double *value)
{
    g_autofree char *text = g_strstrip(g_strdup(gtk_entry_get_text(GTK_ENTRY(slider))));
    const double typed = dn_parse_number(text);
    *value = isfinite(typed) ? typed : gtk_spin_button_get_value(slider);
    return TRUE;
}

GtkWidget *dn_slider_adapt(GtkWidget *slider)
{
    g_autofree char *name = gimp_strip_uline(gimp_spin_scale_get_label(GIMP_SPIN_SCALE(slider)));
    atk_object_set_name(gtk_widget_get_accessible(slider), name);
    gtk_spin_button_set_numeric(GTK_SPIN_BUTTON(slider), FALSE);
    /* The last handler's answer counts, and GIMP has one. */
    g_signal_connect_after(slider, "input", G_CALLBACK(read_number), NULL);
    g_signal_connect(slider, "scroll-event", G_CALLBACK(pass_wheel_on), NULL);
    return slider;
}

GtkWidget *dn_choice_new(GObject *config, const char *argument)
{
    GtkWidget *combo = gimp_prop_choice_combo_box_new(config, argument);
    g_signal_connect(combo, "scroll-event", G_CALLBACK(pass_wheel_on), NULL);
    return combo;
}

GtkWidget *dn_icon_button_new(const char *icon, const char *name)
{
    GtkWidget *button = gtk_button_new_from_icon_name(icon, GTK_ICON_SIZE_BUTTON);
    gtk_widget_set_tooltip_text(button, name);
    atk_object_set_name(gtk_widget_get_accessible(button), name);
    return button;
}

GtkWidget *dn_paragraph_new(void)
{
    return g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "xalign",
                        0.0, "max-width-chars", 20, NULL);
}

void dn_label_update(GtkWidget *label, const char *text)
{
    if (g_strcmp0(text, gtk_label_get_text(GTK_LABEL(label))) != 0)
        gtk_label_set_text(GTK_LABEL(label), text);
}

GtkWidget *dn_labelled_new(const char *text, GtkWidget *control, GtkWidget *focus)
{
    GtkWidget *label = gtk_label_new_with_mnemonic(text);
    gtk_label_set_mnemonic_widget(GTK_LABEL(label), focus);
    gtk_label_set_xalign(GTK_LABEL(label), 0);
    GtkWidget *pair = gtk_box_new(GTK_ORIENTATION_VERTICAL, 2);
    gtk_container_add(GTK_CONTAINER(pair), label);
    gtk_container_add(GTK_CONTAINER(pair), control);
    return pair;
}

GtkWidget *dn_row_new(GtkWidget *wide, GtkWidget *narrow)
{
    GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 4);
    gtk_box_pack_start(GTK_BOX(row), wide, TRUE, TRUE, 0);
    gtk_container_add(GTK_CONTAINER(row), narrow);
    return row;
}

GtkWidget *dn_sidebar_new(GtkWidget *column)
{
    gtk_widget_set_size_request(column, SIDEBAR_WIDTH, -1);
    gtk_widget_set_margin_end(column, 4);
    GtkWidget *scroller =
        g_object_new(GTK_TYPE_SCROLLED_WINDOW, "hscrollbar-policy", GTK_POLICY_NEVER,
                     "overlay-scrolling", FALSE, "hexpand", FALSE, NULL);
    gtk_container_add(GTK_CONTAINER(scroller), column);
    gtk_viewport_set_shadow_type(GTK_VIEWPORT(gtk_widget_get_parent(column)), GTK_SHADOW_NONE);
    gtk_container_set_focus_vadjustment(
        GTK_CONTAINER(column), gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(scroller)));
    return scroller;
}

GFile *dn_choose_file(GtkWidget *from, const char *title, GtkFileChooserAction action,
                      const char *name)
{
    g_autoptr(GtkFileChooserNative) chooser = gtk_file_chooser_native_new(
        title, GTK_WINDOW(gtk_widget_get_toplevel(from)), action, NULL, NULL);
    gtk_file_chooser_set_do_overwrite_confirmation(GTK_FILE_CHOOSER(chooser), TRUE);
    if (name)
        gtk_file_chooser_set_current_name(GTK_FILE_CHOOSER(chooser), name);
    return gtk_native_dialog_run(GTK_NATIVE_DIALOG(chooser)) == GTK_RESPONSE_ACCEPT
               ? gtk_file_chooser_get_file(GTK_FILE_CHOOSER(chooser))
               : NULL;
}

bool dn_confirm(GtkWidget *from, const char *question, const char *verb)
{
    GtkWidget *dialog =
        gtk_message_dialog_new(GTK_WINDOW(gtk_widget_get_toplevel(from)), GTK_DIALOG_MODAL,
                               GTK_MESSAGE_QUESTION, GTK_BUTTONS_CANCEL, "%s", question);
    gtk_dialog_add_button(GTK_DIALOG(dialog), verb, GTK_RESPONSE_ACCEPT);
    const bool confirmed = gtk_dialog_run(GTK_DIALOG(dialog)) == GTK_RESPONSE_ACCEPT;
    gtk_widget_destroy(dialog);
    return confirmed;
}

void dn_window_set_size(GtkWindow *window, int width, int height)
{
    GdkRectangle room;
    gdk_monitor_get_workarea(gimp_get_monitor_at_pointer(), &room);
    gtk_window_set_default_size(window, MIN(width, room.width - SCREEN_MARGIN),
                                MIN(height, room.height - SCREEN_MARGIN));
}
