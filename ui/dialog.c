#include "ui/dialog.h"

#include <libgimp/gimpui.h>
#include <string.h>

#include "bridge/i18n.h"
#include "ui/controls.h"
#include "ui/noise-panel.h"
#include "ui/preview/canvas.h"
#include "ui/preview/overview.h"
#include "ui/preview/view-bars.h"

enum {
    /* This gives the preview a little over 800 by 600 pixels. */
    WIDTH = 1200,
    HEIGHT = 820,
    /* Left free on a small screen, for the title bar and the frame. */
    SCREEN_MARGIN = 64,
    SIDEBAR_WIDTH = 310,
};

/* Lasts as long as the image is open, and is not saved with it. */
static const char accepted_profile[] = "dct2net-accepted-profile";

static void remember_profile(GimpProcedureConfig *config, GimpImage *image)
{
    g_autofree char *text = NULL;
    g_object_get(config, "noise-profile", &text, NULL);
    if (!text || !*text)
        return;
    GimpParasite *parasite = gimp_parasite_new(accepted_profile, 0, (guint32)strlen(text), text);
    gimp_image_attach_parasite(image, parasite);
    gimp_parasite_free(parasite);
}

void dn_dialog_drop_foreign_profile(GimpProcedureConfig *config, GimpImage *image)
{
    g_autofree char *text = NULL;
    g_object_get(config, "noise-profile", &text, NULL);
    if (!text || !*text)
        return;
    GimpParasite *parasite = gimp_image_get_parasite(image, accepted_profile);
    guint32 length = 0;
    const void *accepted = parasite ? gimp_parasite_get_data(parasite, &length) : NULL;
    if (!accepted || length != strlen(text) || memcmp(accepted, text, length) != 0)
        g_object_set(config, "noise-profile", "", NULL);
    g_clear_pointer(&parasite, gimp_parasite_free);
}

static void update_error(GtkWidget *label, DnPreview *preview)
{
    const char *error = dn_preview_state(preview)->error;
    if (error && strcmp(error, gtk_label_get_text(GTK_LABEL(label))) != 0)
        gtk_label_set_text(GTK_LABEL(label), error);
    gtk_widget_set_visible(gtk_widget_get_parent(label), error != NULL);
}

static GtkWidget *new_error_line(DnPreview *preview)
{
    GtkWidget *line = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                                    "xalign", 0.0, "max-width-chars", 40, NULL);
    gimp_label_set_attributes(GTK_LABEL(label), PANGO_ATTR_WEIGHT, PANGO_WEIGHT_BOLD, -1);
    gtk_container_add(
        GTK_CONTAINER(line),
        gtk_image_new_from_icon_name(GIMP_ICON_DIALOG_WARNING, GTK_ICON_SIZE_LARGE_TOOLBAR));
    gtk_box_pack_start(GTK_BOX(line), label, TRUE, TRUE, 0);
    gtk_widget_show_all(line);
    gtk_widget_set_no_show_all(line, TRUE);
    dn_preview_watch(preview, label, update_error);
    return line;
}

static void update_ok(GtkWidget *dialog, DnPreview *preview)
{
    gtk_dialog_set_response_sensitive(GTK_DIALOG(dialog), GTK_RESPONSE_OK,
                                      dn_preview_state(preview)->acceptable);
}

/* It scrolls where the screen is too low for all the controls. */
static GtkWidget *new_sidebar(DnPreview *preview)
{
    GtkWidget *column = gtk_box_new(GTK_ORIENTATION_VERTICAL, 14);
    gtk_widget_set_size_request(column, SIDEBAR_WIDTH, -1);
    gtk_widget_set_margin_end(column, 4);
    gtk_container_add(GTK_CONTAINER(column), dn_overview_new(preview));
    gtk_container_add(GTK_CONTAINER(column), dn_noise_panel_new(preview));
    gtk_container_add(GTK_CONTAINER(column), dn_controls_new(preview));

    GtkWidget *scroller =
        g_object_new(GTK_TYPE_SCROLLED_WINDOW, "hscrollbar-policy", GTK_POLICY_NEVER,
                     "overlay-scrolling", FALSE, "hexpand", FALSE, NULL);
    gtk_container_add(GTK_CONTAINER(scroller), column);
    gtk_viewport_set_shadow_type(GTK_VIEWPORT(gtk_widget_get_parent(column)), GTK_SHADOW_NONE);
    gtk_container_set_focus_vadjustment(
        GTK_CONTAINER(column), gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(scroller)));
    return scroller;
}

static void fill(GtkWidget *dialog, DnPreview *preview)
{
    GtkWidget *canvas = dn_canvas_new(preview, GTK_WINDOW(dialog));
    GtkWidget *left = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6);
    gtk_container_add(GTK_CONTAINER(left), dn_view_bar_new(preview));
    gtk_box_pack_start(GTK_BOX(left), canvas, TRUE, TRUE, 0);
    gtk_container_add(GTK_CONTAINER(left), new_error_line(preview));
    gtk_container_add(GTK_CONTAINER(left), dn_status_bar_new(preview));

    GtkWidget *both = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 12);
    gtk_box_pack_start(GTK_BOX(both), left, TRUE, TRUE, 0);
    gtk_container_add(GTK_CONTAINER(both), new_sidebar(preview));
    gtk_box_pack_start(GTK_BOX(gtk_dialog_get_content_area(GTK_DIALOG(dialog))), both, TRUE, TRUE,
                       0);
    gtk_widget_show_all(both);
    gtk_widget_grab_focus(canvas);
    dn_preview_watch(preview, dialog, update_ok);
}

static void fit_screen(GtkWindow *window)
{
    GdkRectangle room;
    gdk_monitor_get_workarea(gimp_get_monitor_at_pointer(), &room);
    gtk_window_set_default_size(window, MIN(WIDTH, room.width - SCREEN_MARGIN),
                                MIN(HEIGHT, room.height - SCREEN_MARGIN));
}

gboolean dn_dialog_run(GimpProcedure *procedure, GimpProcedureConfig *config,
                       GimpDrawable *drawable)
{
    GimpImage *image = gimp_item_get_image(GIMP_ITEM(drawable));
    dn_dialog_drop_foreign_profile(config, image);
    gimp_ui_init("dct2net");

    /* Outlives the widgets, which hold no reference to it. */
    g_autoptr(DnPreview) preview = dn_preview_new(G_OBJECT(config), drawable);
    GtkWidget *dialog = gimp_procedure_dialog_new(procedure, config, _("Denoise (DCT2net)"));
    fill(dialog, preview);
    fit_screen(GTK_WINDOW(dialog));
    const gboolean accepted = gimp_procedure_dialog_run(GIMP_PROCEDURE_DIALOG(dialog));
    gtk_widget_destroy(dialog);
    /* The procedure runs no main loop, and the window would stay on the screen until it ends. */
    gdk_display_flush(gdk_display_get_default());
    if (accepted)
        remember_profile(config, image);
    return accepted;
}
