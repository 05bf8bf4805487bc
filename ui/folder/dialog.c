#include "ui/folder/dialog.h"

#include "host/base/i18n.h"
#include "ui/folder/form.h"
#include "ui/folder/list.h"
#include "ui/stored/last-used.h"
#include "ui/widgets/help.h"

enum {
    WIDTH = 1300,
    HEIGHT = 820,
    LIST_HEIGHT = 170,
    TYPING_PAUSE = 300, /* Milliseconds. */
    RESPONSE_STOP = 1,
};

struct DnFolderDialog {
    GtkWidget *window, *form, *settings, *bar, *report, *list, *picture;
    bool running, stopping, closing;
    bool opening; /* A picture, for the preview. */
    gint64 started;

    GimpProcedureConfig *config;
    DnFolderSurvey *survey;
    guint survey_timer, picture_timer;
    GCancellable *surveying;
};

static void stop_survey(DnFolderDialog *dialog)
{
    g_clear_handle_id(&dialog->survey_timer, g_source_remove);
    g_cancellable_cancel(dialog->surveying);
    g_clear_object(&dialog->surveying);
}

/* After a cancel, the dialog may be gone. */
static void show_survey(G_GNUC_UNUSED GObject *source, GAsyncResult *task, void *user)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(DnBatchOutcome) outcome = g_task_propagate_pointer(G_TASK(task), &error);
    if (g_cancellable_is_cancelled(g_task_get_cancellable(G_TASK(task))))
        return;
    const DnFolderDialog *const dialog = user;
    g_autofree char *counts = outcome ? dn_batch_forecast(outcome) : NULL;
    dn_label_update(dialog->report, outcome ? counts : error->message);
    dn_folder_list_show(dialog->list, outcome);
}

static gboolean start_survey(void *user)
{
    DnFolderDialog *const dialog = user;
    dialog->survey_timer = 0;
    dialog->surveying = g_cancellable_new();
    g_autoptr(GTask) task = g_task_new(NULL, dialog->surveying, show_survey, dialog);
    dialog->survey(dialog->config, task);
    return G_SOURCE_REMOVE;
}

static void on_setting_changed(DnFolderDialog *dialog)
{
    stop_survey(dialog);
    dialog->survey_timer = g_timeout_add(TYPING_PAUSE, start_survey, dialog);
}

static gboolean show_chosen(void *user)
{
    DnFolderDialog *const dialog = user;
    if (dialog->opening)
        return G_SOURCE_CONTINUE;
    dialog->picture_timer = 0;
    g_autoptr(GFile) file = dn_folder_list_chosen(dialog->list);
    dialog->opening = true;
    dn_folder_picture_show(dialog->picture, file);
    dialog->opening = false;
    return G_SOURCE_REMOVE;
}

/* After a pause, since opening a picture takes a second or two. */
static void on_chosen(DnFolderDialog *dialog)
{
    g_clear_handle_id(&dialog->picture_timer, g_source_remove);
    if (!dialog->running)
        dialog->picture_timer = g_timeout_add(TYPING_PAUSE, show_chosen, dialog);
}

static void close_picture(DnFolderDialog *dialog)
{
    dialog->running = true;
    stop_survey(dialog);
    on_chosen(dialog);
    dn_folder_picture_show(dialog->picture, NULL);
}

static void set_running(DnFolderDialog *dialog, bool running)
{
    dialog->running = running;
    dialog->stopping = false;
    gtk_widget_set_sensitive(dialog->form, !running);
    gtk_widget_set_sensitive(dialog->settings, !running);
    gtk_widget_set_sensitive(dialog->list, !running);
    gtk_widget_set_visible(dialog->bar, running);
    gtk_dialog_set_response_sensitive(GTK_DIALOG(dialog->window), GTK_RESPONSE_OK, !running);
    gtk_dialog_set_response_sensitive(GTK_DIALOG(dialog->window), RESPONSE_STOP, running);
}

/* Closing the window stops a run too. */
static void on_response(DnFolderDialog *dialog, int response)
{
    if (!dialog->running || response == GTK_RESPONSE_OK)
        return;
    dialog->stopping = true;
    dialog->closing |= response != RESPONSE_STOP;
    dn_label_update(dialog->report, _("Stopping…"));
}

static GtkWidget *new_left_side(DnFolderDialog *dialog)
{
    dialog->bar = g_object_new(GTK_TYPE_PROGRESS_BAR, "show-text", TRUE, "ellipsize",
                               PANGO_ELLIPSIZE_MIDDLE, NULL);
    dialog->report = dn_paragraph_new();
    g_object_set(dialog->report, "yalign", 0.0, "selectable", TRUE, "can-focus", FALSE, NULL);
    GtkWidget *side = gtk_box_new(GTK_ORIENTATION_VERTICAL, 10);
    gtk_box_pack_start(GTK_BOX(side), dn_sidebar_new(dialog->form), TRUE, TRUE, 0);
    gtk_container_add(GTK_CONTAINER(side), dialog->report);
    gtk_container_add(GTK_CONTAINER(side), dialog->bar);
    return side;
}

static GtkWidget *new_middle(DnFolderDialog *dialog)
{
    GtkWidget *const scroller = g_object_new(GTK_TYPE_SCROLLED_WINDOW, "shadow-type", GTK_SHADOW_IN,
                                             "height-request", LIST_HEIGHT, "margin-top", 6, NULL);
    gtk_container_add(GTK_CONTAINER(scroller), dialog->list);
    g_signal_connect_swapped(gtk_tree_view_get_selection(GTK_TREE_VIEW(dialog->list)), "changed",
                             G_CALLBACK(on_chosen), dialog);
    GtkWidget *const middle = gtk_paned_new(GTK_ORIENTATION_VERTICAL);
    gtk_paned_pack1(GTK_PANED(middle), dialog->picture, TRUE, FALSE);
    gtk_paned_pack2(GTK_PANED(middle), scroller, FALSE, FALSE);
    return middle;
}

DnFolderDialog *dn_folder_dialog_new(GimpProcedure *procedure, GimpProcedureConfig *config,
                                     DnFolderSurvey *survey, DnOpenPictureFn *open)
{
    gimp_ui_init("dct2net");
    dn_last_used_for_folder(config);
    DnFolderDialog *dialog = g_new(DnFolderDialog, 1);
    *dialog = (DnFolderDialog){.config = config, .survey = survey};
    dialog->window = gimp_dialog_new(_("Denoise a Folder (DCT2net)"), "dct2net-folder", NULL, 0,
                                     gimp_standard_help_func, gimp_procedure_get_name(procedure),
                                     _("Close"), GTK_RESPONSE_CLOSE, _("Stop"), RESPONSE_STOP,
                                     _("Start"), GTK_RESPONSE_OK, NULL);
    dialog->form = dn_folder_form_new(G_OBJECT(config));
    dialog->settings = dn_folder_settings_new(G_OBJECT(config));
    dialog->list = dn_folder_list_new();
    dialog->picture = dn_folder_picture_new(G_OBJECT(config), open);
    GtkWidget *both = g_object_new(GTK_TYPE_BOX, "spacing", 10, "margin", 12, NULL);
    gtk_container_add(GTK_CONTAINER(both), new_left_side(dialog));
    gtk_box_pack_start(GTK_BOX(both), new_middle(dialog), TRUE, TRUE, 0);
    gtk_container_add(GTK_CONTAINER(both), dialog->settings);
    gtk_box_pack_start(GTK_BOX(gtk_dialog_get_content_area(GTK_DIALOG(dialog->window))), both, TRUE,
                       TRUE, 0);
    gtk_widget_show_all(both);

    dn_help_connect(dialog->window);
    g_signal_connect_swapped(dialog->window, "response", G_CALLBACK(on_response), dialog);
    g_signal_connect(dialog->window, "delete-event", G_CALLBACK(gtk_true), NULL);
    gimp_window_set_transient(GTK_WINDOW(dialog->window));
    dn_window_set_size(GTK_WINDOW(dialog->window), WIDTH, HEIGHT);
    set_running(dialog, false);
    /* While this plug-in holds GIMP's status bar, that goes on showing the last file's progress. */
    gimp_progress_end();
    g_signal_connect_swapped(config, "notify", G_CALLBACK(on_setting_changed), dialog);
    on_setting_changed(dialog);
    return dialog;
}

void dn_folder_dialog_free(DnFolderDialog *dialog)
{
    g_signal_handlers_disconnect_by_data(dialog->config, dialog);
    close_picture(dialog);
    gtk_widget_destroy(dialog->window);
    gdk_display_flush(gdk_display_get_default());
    g_free(dialog);
}

bool dn_folder_dialog_ask(DnFolderDialog *dialog)
{
    return !dialog->closing && gimp_dialog_run(GIMP_DIALOG(dialog->window)) == GTK_RESPONSE_OK;
}

static void handle_events(void)
{
    while (gtk_events_pending())
        gtk_main_iteration();
}

/* NULL while it is too early to say. */
static char *time_left(double seconds, double done)
{
    if (seconds < 2 || done <= 0)
        return NULL;
    const double left = seconds * (1 - done) / done;
    return left < 60 ? g_strdup(_("Less than a minute left"))
                     : g_strdup_printf(_("About %.0f min left"), left / 60);
}

static bool show_progress(void *user, const DnBatchProgress *progress)
{
    DnFolderDialog *dialog = user;
    /* TRANSLATORS: the number of the picture in hand, how many there are, and its name. */
    g_autofree char *text = progress->count > 0
                                ? g_strdup_printf(_("%d of %d: %s"), progress->index + 1,
                                                  progress->count, progress->name)
                                : g_strdup(progress->name);
    g_autofree char *left = time_left(
        (double)(g_get_monotonic_time() - dialog->started) / G_USEC_PER_SEC, progress->done);
    g_object_set(dialog->bar, "text", text, "fraction", progress->done, NULL);
    if (left && !dialog->stopping)
        dn_label_update(dialog->report, left);
    handle_events();
    return !dialog->stopping;
}

DnBatchMonitor dn_folder_dialog_start(DnFolderDialog *dialog)
{
    close_picture(dialog);
    dialog->started = g_get_monotonic_time();
    dn_label_update(dialog->report, "");
    g_object_set(dialog->bar, "text", "", "fraction", 0.0, NULL);
    set_running(dialog, true);
    handle_events();
    return (DnBatchMonitor){show_progress, dialog};
}

void dn_folder_dialog_finish(DnFolderDialog *dialog, const DnBatchOutcome *outcome,
                             const GError *error)
{
    g_autofree char *counts = dn_batch_counts(outcome);
    dn_label_update(dialog->report, error ? error->message : counts);
    set_running(dialog, false);
    dn_folder_list_show(dialog->list, error ? NULL : outcome);
}
