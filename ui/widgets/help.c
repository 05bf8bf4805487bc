#include "ui/widgets/help.h"

#include "host/base/i18n.h"

enum {
    RESPONSE_GUIDE = 100,
};

static void open_guide(GtkWidget *dialog)
{
    g_autofree char *folder = g_path_get_dirname(gimp_get_progname());
    g_autoptr(GFile) guide = g_file_new_build_filename(folder, "guide.html", NULL);
    g_autofree char *uri = g_file_get_uri(guide);
    g_autoptr(GError) error = NULL;
    if (gtk_show_uri_on_window(GTK_WINDOW(dialog), uri, GDK_CURRENT_TIME, &error))
        return;
    g_autofree char *name = g_file_get_parse_name(guide);
    GtkWidget *message = gtk_message_dialog_new(
        GTK_WINDOW(dialog), GTK_DIALOG_MODAL, GTK_MESSAGE_WARNING, GTK_BUTTONS_CLOSE,
        _("The guide cannot be shown. Open %s in a web browser."), name);
    gtk_message_dialog_format_secondary_text(GTK_MESSAGE_DIALOG(message), "%s", error->message);
    gtk_dialog_run(GTK_DIALOG(message));
    gtk_widget_destroy(message);
}

static void on_response(GtkWidget *dialog, int response)
{
    if (response != RESPONSE_GUIDE)
        return;
    g_signal_stop_emission_by_name(dialog, "response");
    open_guide(dialog);
}

static gboolean on_key(GtkWidget *dialog, const GdkEventKey *event)
{
    if (event->keyval != GDK_KEY_F1 && event->keyval != GDK_KEY_KP_F1)
        return GDK_EVENT_PROPAGATE;
    open_guide(dialog);
    return GDK_EVENT_STOP;
}

/* GIMP's handlers come first, and would look for the plug-in in GIMP's manual. So its button makes
 * way for one with another response. A preference may have left it out. */
static void replace_button(GtkDialog *dialog)
{
    GtkWidget *const gimps = gtk_dialog_get_widget_for_response(dialog, GTK_RESPONSE_HELP);
    if (!gimps)
        return;
    GtkWidget *const own =
        gtk_dialog_add_button(dialog, gtk_button_get_label(GTK_BUTTON(gimps)), RESPONSE_GUIDE);
    gtk_widget_destroy(gimps);
    GtkWidget *const row = gtk_widget_get_parent(own);
    if (GTK_IS_BUTTON_BOX(row))
        gtk_button_box_set_child_secondary(GTK_BUTTON_BOX(row), own, TRUE);
}

void dn_help_connect(GtkWidget *dialog)
{
    replace_button(GTK_DIALOG(dialog));
    g_signal_connect(dialog, "response", G_CALLBACK(on_response), NULL);
    g_signal_connect(dialog, "key-press-event", G_CALLBACK(on_key), NULL);
}
