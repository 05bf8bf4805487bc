#include "ui/folder/picture.h"

#include "host/base/i18n.h"
#include "ui/filter/filter.h"
#include "ui/filter/views.h"
#include "ui/preview/canvas.h"
#include "ui/preview/status-bar.h"

typedef struct {
    GObject *config;
    DnOpenPictureFn *open;
    GtkWidget *message, *contents; /* One of the two shows. */
    GFile *file;
    GimpImage *image;
    DnPreview *preview;
} Pane;

static void update_description(GtkWidget *label, DnPreview *preview)
{
    const DnFilterState *const state = dn_filter_state(preview);
    g_autofree char *level = g_strdup_printf(
        _("Noise level %.1f."), dn_profile_in_use(&state->profile, &state->settings).sigma);
    dn_label_update(label, dn_filter_error(preview)                   ? dn_filter_error(preview)
                           : state->profile_origin == DN_PROFILE_NONE ? _("Measuring the noise…")
                                                                      : level);
}

static GtkWidget *new_contents(DnPreview *preview)
{
    GtkWidget *const description =
        g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
    dn_preview_watch(preview, description, update_description);
    GtkWidget *const column = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6);
    gtk_container_add(GTK_CONTAINER(column), dn_filter_view_buttons_new(preview));
    gtk_box_pack_start(GTK_BOX(column), dn_canvas_new(preview, NULL), TRUE, TRUE, 0);
    gtk_container_add(GTK_CONTAINER(column), dn_status_bar_new(preview, description));
    gtk_widget_show_all(column);
    return column;
}

GtkWidget *dn_folder_picture_new(GObject *config, DnOpenPictureFn *open)
{
    GtkWidget *const box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    Pane *const pane = g_new(Pane, 1);
    *pane = (Pane){config, open, .message = dn_paragraph_new()};
    g_object_set(pane->message, "xalign", 0.5, "justify", GTK_JUSTIFY_CENTER, "sensitive", FALSE,
                 "label", _("Choose a picture in the list to preview the settings on it."), NULL);
    gtk_box_pack_start(GTK_BOX(box), pane->message, TRUE, TRUE, 0);
    g_object_set_data_full(G_OBJECT(box), "pane", pane, g_free);
    return box;
}

void dn_folder_picture_show(GtkWidget *box, GFile *file)
{
    Pane *const pane = g_object_get_data(G_OBJECT(box), "pane");
    if (file && pane->file ? g_file_equal(file, pane->file) : file == pane->file)
        return;
    g_set_object(&pane->file, file);
    g_clear_pointer(&pane->contents, gtk_widget_destroy);
    g_clear_object(&pane->preview);
    g_clear_pointer(&pane->image, gimp_image_delete);
    g_autoptr(GError) error = NULL;
    GimpDrawable *const layer = file ? pane->open(file, &error) : NULL;
    dn_label_update(pane->message,
                    error ? error->message
                          : _("Choose a picture in the list to preview the settings on it."));
    gtk_widget_set_visible(pane->message, !layer);
    if (!layer)
        return;
    pane->image = gimp_item_get_image(GIMP_ITEM(layer));
    pane->preview = dn_filter_preview_new(pane->config, layer);
    pane->contents = new_contents(pane->preview);
    gtk_box_pack_start(GTK_BOX(box), pane->contents, TRUE, TRUE, 0);
}
