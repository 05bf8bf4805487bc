#include "ui/burst/dialog.h"

#include "host/base/i18n.h"
#include "ui/burst/frame-list.h"
#include "ui/burst/merging.h"
#include "ui/preview/canvas.h"
#include "ui/preview/overview.h"
#include "ui/preview/status-bar.h"
#include "ui/preview/view-buttons.h"
#include "ui/stored/presets.h"
#include "ui/widgets/control.h"
#include "ui/widgets/help.h"

enum {
    WIDTH = 1200,
    HEIGHT = 820,
};

typedef struct {
    GObject *config;
    DnPreview *preview;
    GtkWidget *window, *message, *progress;
} Dialog;

static const DnViewName views[] = {
    {DN_VIEW_SPLIT, N_("Before / after"),
     N_("The reference and the result, with a divider that you can drag")},
    {DN_VIEW_RESULT, N_("Result"), N_("What OK will give")},
    {DN_VIEW_MASK, N_("Frames counted"),
     N_("White where all frames counted, and black where only the reference did")},
};

static char *describe(const DnMergingStatus *status)
{
    if (status->error)
        return g_strdup(status->error);
    if (!status->summary)
        return g_strdup(_("Aligning the frames…"));
    return g_strdup_printf(_("Merging takes the noise level from %.1f to %.1f"),
                           status->summary->frame_sigma, status->summary->left.profile.sigma);
}

static void update(GtkWidget *window, DnPreview *preview)
{
    const Dialog *const dialog = g_object_get_data(G_OBJECT(window), "dialog");
    const DnMergingStatus status = dn_merging_status(preview);
    g_autofree char *text = describe(&status);
    dn_label_update(dialog->message, text);
    gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(dialog->progress), status.progress);
    gtk_widget_set_visible(dialog->progress, !status.summary && !status.error);
    gtk_dialog_set_response_sensitive(GTK_DIALOG(dialog->window), GTK_RESPONSE_OK, !status.error);
}

static GtkWidget *labelled(GObject *config, const char *argument, GtkWidget *control)
{
    GParamSpec *const spec = g_object_class_find_property(G_OBJECT_GET_CLASS(config), argument);
    GtkWidget *const pair = dn_labelled_new(g_param_spec_get_nick(spec), control, control);
    gtk_widget_set_tooltip_text(pair, g_param_spec_get_blurb(spec));
    return pair;
}

static GtkWidget *denoising_new(GObject *config)
{
    static const char *const settings[] = {"luma-strength", "chroma-strength", "grain", "sharpen",
                                           "hot-pixels"};
    GtkWidget *const column = gtk_box_new(GTK_ORIENTATION_VERTICAL, 4);
    for (size_t i = 0; i < G_N_ELEMENTS(settings); i++)
        gtk_container_add(GTK_CONTAINER(column),
                          dn_control_new(config, dn_param_find(settings[i])));
    g_object_bind_property(config, "denoise", column, "sensitive", G_BINDING_SYNC_CREATE);
    return column;
}

static GtkWidget *sidebar_new(Dialog *dialog, const DnFrames *frames)
{
    GObject *const config = dialog->config;
    GtkContainer *const column = GTK_CONTAINER(gtk_box_new(GTK_ORIENTATION_VERTICAL, 10));
    gtk_container_add(
        column, labelled(config, "reference", dn_frame_list_new(config, frames, dialog->preview)));
    gtk_container_add(column, labelled(config, "align", dn_choice_new(config, "align")));
    if (babl_format_get_type(frames->sources[0]->native, 0) == babl_type("u8"))
        gtk_container_add(column, labelled(config, "depth", dn_choice_new(config, "depth")));
    GtkWidget *const sigma = dn_control_new(config, dn_param_find("sigma"));
    gimp_spin_scale_set_label(GIMP_SPIN_SCALE(sigma), _("Noise level (0 = automatic)"));
    gtk_container_add(column, sigma);
    GtkWidget *const denoise = gimp_prop_check_button_new(config, "denoise", NULL);
    gtk_widget_set_receives_default(denoise, TRUE); /* Space shows the reference. */
    gtk_container_add(column, denoise);
    gtk_container_add(column, denoising_new(config));
    GtkWidget *const side = gtk_box_new(GTK_ORIENTATION_VERTICAL, 10);
    gtk_container_add(GTK_CONTAINER(side), dn_overview_new(dialog->preview));
    gtk_box_pack_start(GTK_BOX(side), dn_sidebar_new(GTK_WIDGET(column)), TRUE, TRUE, 0);
    return side;
}

static void fill(Dialog *dialog, const DnFrames *frames)
{
    GtkWidget *const canvas = dn_canvas_new(dialog->preview, GTK_WINDOW(dialog->window));
    dialog->message = dn_paragraph_new();
    dialog->progress = g_object_new(GTK_TYPE_PROGRESS_BAR, "valign", GTK_ALIGN_CENTER, NULL);
    GtkWidget *const left = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6);
    gtk_container_add(GTK_CONTAINER(left),
                      dn_view_buttons_new(dialog->preview, views, G_N_ELEMENTS(views)));
    gtk_box_pack_start(GTK_BOX(left), canvas, TRUE, TRUE, 0);
    gtk_container_add(GTK_CONTAINER(left), dn_row_new(dialog->message, dialog->progress));
    gtk_container_add(GTK_CONTAINER(left), dn_status_bar_new(dialog->preview, gtk_label_new(NULL)));
    GtkWidget *const both = dn_row_new(left, sidebar_new(dialog, frames));
    gtk_box_set_spacing(GTK_BOX(both), 12);
    GtkWidget *const content = gtk_dialog_get_content_area(GTK_DIALOG(dialog->window));
    GtkWidget *const presets = dn_presets_button_new(dialog->config);
    gtk_widget_set_halign(presets, GTK_ALIGN_START);
    dn_presets_replace_gimps(content);
    gtk_box_pack_start(GTK_BOX(content), both, TRUE, TRUE, 0);
    gtk_box_pack_start(GTK_BOX(content), presets, FALSE, FALSE, 6);
    gtk_widget_show_all(presets);
    gtk_widget_show_all(both);
    gtk_widget_grab_focus(canvas);
    g_object_set_data(G_OBJECT(dialog->window), "dialog", dialog);
    dn_preview_watch(dialog->preview, dialog->window, update);
}

bool dn_burst_dialog_run(GimpProcedure *procedure, GimpProcedureConfig *config, GPtrArray *layers)
{
    gimp_ui_init("dct2net");
    g_autoptr(DnFrames) frames = dn_frames_new(layers);
    Dialog dialog = {
        .config = G_OBJECT(config),
        .window = gimp_procedure_dialog_new(procedure, config, _("Merge a Burst (DCT2net)")),
    };
    dialog.preview = dn_merging_preview_new(dialog.config, frames);
    fill(&dialog, frames);
    dn_help_connect(dialog.window);
    dn_window_set_size(GTK_WINDOW(dialog.window), WIDTH, HEIGHT);
    const bool accepted = gimp_procedure_dialog_run(GIMP_PROCEDURE_DIALOG(dialog.window));
    for (guint i = layers->len; i-- > 0;)
        if (dn_merging_status(dialog.preview).skipped >> i & 1)
            g_ptr_array_remove_index(layers, i);
    g_signal_handlers_disconnect_by_data(dialog.preview, dialog.window);
    gtk_widget_destroy(dialog.window);
    gdk_display_flush(gdk_display_get_default());
    g_object_unref(dialog.preview);
    return accepted;
}
