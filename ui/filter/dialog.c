#include "ui/filter/dialog.h"

#include "host/base/i18n.h"
#include "ui/filter/filter.h"
#include "ui/filter/noise-panel.h"
#include "ui/filter/notices.h"
#include "ui/filter/views.h"
#include "ui/preview/canvas.h"
#include "ui/preview/overview.h"
#include "ui/preview/status-bar.h"
#include "ui/stored/last-noise.h"
#include "ui/stored/presets.h"
#include "ui/stored/profiles.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/help.h"

enum {
    /* This gives the preview a little over 800 by 600 pixels. */
    WIDTH = 1200,
    HEIGHT = 820,
};

static char *describe(const DnPreviewState *state)
{
    if (state->view == DN_VIEW_NOISE)
        return g_strdup_printf(_("The removed noise, shown %d times as strong"), DN_NOISE_GAIN);
    if (state->picture.surface && state->picture.kind == DN_PICTURE_MASK)
        return g_strdup_printf(_("The mask covers %.1f %% of the pixels in view"),
                               100 * state->picture.masked / fmax(state->picture.selected, 1e-9));
    if (state->box.width > 0)
        return g_strdup(_("Drag the box, or its sides, onto a plain area"));
    return g_strdup(_("Hold Space or the right mouse button to see the original"));
}

static void update_description(GtkWidget *label, DnPreview *preview)
{
    g_autofree char *text = describe(dn_preview_state(preview));
    dn_label_update(label, text);
}

static void update_ok(GtkWidget *dialog, DnPreview *preview)
{
    gtk_dialog_set_response_sensitive(GTK_DIALOG(dialog), GTK_RESPONSE_OK,
                                      dn_filter_state(preview)->acceptable);
}

static void update_controls(GtkWidget *controls, DnPreview *preview)
{
    const DnSituation situation = dn_filter_situation(preview);
    dn_controls_dim(controls, &situation);
}

static bool profile_in_use(void *preview, DnProfile *profile)
{
    const DnFilterState *state = dn_filter_state(preview);
    *profile = dn_profile_in_use(&state->profile, &state->settings);
    return state->profile_origin != DN_PROFILE_NONE;
}

static GtkWidget *new_bottom_row(DnPreview *preview, const DnShot *shot,
                                 const DnDestinations *destinations)
{
    const DnFilterState *const state = dn_filter_state(preview);
    GtkWidget *const row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
    gtk_container_add(GTK_CONTAINER(row), dn_presets_button_new(state->config));
    gtk_container_add(GTK_CONTAINER(row), dn_profiles_button_new((DnProfileSource){
                                              state->config, profile_in_use, preview, *shot}));
    gtk_box_pack_end(GTK_BOX(row),
                     dn_destination_new(state->config, destinations,
                                        dn_preview_state(preview)->drawable->selection),
                     FALSE, FALSE, 0);
    gtk_widget_show_all(row);
    return row;
}

static void fill(GtkWidget *dialog, DnPreview *preview, const DnShot *shot,
                 const DnDestinations *destinations)
{
    GtkWidget *controls = dn_controls_new(dn_filter_state(preview)->config);
    GtkWidget *right = gtk_box_new(GTK_ORIENTATION_VERTICAL, 10);
    gtk_container_add(GTK_CONTAINER(right), dn_overview_new(preview));
    gtk_container_add(GTK_CONTAINER(right), dn_noise_panel_new(preview));
    gtk_box_pack_start(GTK_BOX(right), dn_sidebar_new(controls), TRUE, TRUE, 0);

    GtkWidget *canvas = dn_canvas_new(preview, GTK_WINDOW(dialog));
    GtkWidget *description =
        g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
    dn_preview_watch(preview, description, update_description);
    GtkWidget *left = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6);
    gtk_container_add(GTK_CONTAINER(left), dn_filter_view_buttons_new(preview));
    gtk_box_pack_start(GTK_BOX(left), canvas, TRUE, TRUE, 0);
    gtk_container_add(GTK_CONTAINER(left), dn_notices_new(preview, controls, shot));
    gtk_container_add(GTK_CONTAINER(left), dn_status_bar_new(preview, description));

    GtkWidget *both = dn_row_new(left, right);
    GtkWidget *content = gtk_dialog_get_content_area(GTK_DIALOG(dialog));
    gtk_box_set_spacing(GTK_BOX(both), 12);
    dn_presets_replace_gimps(content);
    gtk_box_pack_start(GTK_BOX(content), both, TRUE, TRUE, 0);
    gtk_box_pack_start(GTK_BOX(content), new_bottom_row(preview, shot, destinations), FALSE, FALSE,
                       6);
    gtk_widget_show_all(both);
    gtk_widget_grab_focus(canvas);
    dn_preview_watch(preview, controls, update_controls);
    dn_preview_watch(preview, dialog, update_ok);
}

bool dn_dialog_run(GimpProcedure *procedure, GimpProcedureConfig *config, GimpDrawable *drawable,
                   const DnShot *shot, const DnDestinations *destinations)
{
    GimpImage *image = gimp_item_get_image(GIMP_ITEM(drawable));
    dn_last_noise_drop_foreign(config, image);
    gimp_ui_init("dct2net");

    /* Outlives the widgets, which hold no reference to it. */
    g_autoptr(DnPreview) preview = dn_filter_preview_new(G_OBJECT(config), drawable);
    GtkWidget *dialog = gimp_procedure_dialog_new(procedure, config, _("Denoise (DCT2net)"));
    fill(dialog, preview, shot, destinations);
    dn_help_connect(dialog);
    dn_window_set_size(GTK_WINDOW(dialog), WIDTH, HEIGHT);
    const bool accepted = gimp_procedure_dialog_run(GIMP_PROCEDURE_DIALOG(dialog));
    gtk_widget_destroy(dialog);
    /* The procedure runs no main loop, and the window would stay on the screen until it ends. */
    gdk_display_flush(gdk_display_get_default());
    if (accepted)
        dn_last_noise_remember(config, image);
    return accepted;
}
