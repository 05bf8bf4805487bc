#include "ui/burst/frame-list.h"

#include "host/base/i18n.h"

/* The grid's first row is for the sharpest frame, and the frames follow. */
enum {
    NAME_COLUMN,
    SHARE_COLUMN,
};

static void on_chosen(GtkToggleButton *button, GObject *config)
{
    if (gtk_toggle_button_get_active(button))
        g_object_set(config, "reference", g_object_get_data(G_OBJECT(button), "layer"), NULL);
}

static GtkWidget *choice_new(GtkWidget *group, const char *name, GimpDrawable *layer,
                             GObject *config)
{
    GtkWidget *const button =
        gtk_radio_button_new_with_label_from_widget(GTK_RADIO_BUTTON(group), name);
    g_object_set(gtk_bin_get_child(GTK_BIN(button)), "ellipsize", PANGO_ELLIPSIZE_MIDDLE,
                 "max-width-chars", 22, "xalign", 0.0, NULL);
    gtk_widget_set_hexpand(button, TRUE);
    g_autoptr(GimpDrawable) reference = NULL;
    g_object_get(config, "reference", &reference, NULL);
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(button), reference == layer);
    g_object_set_data(G_OBJECT(button), "layer", layer);
    g_signal_connect(button, "toggled", G_CALLBACK(on_chosen), config);
    return button;
}

GtkWidget *dn_frame_list_new(GObject *config, const DnFrames *frames)
{
    GtkWidget *const list =
        g_object_new(GTK_TYPE_GRID, "column-spacing", 12, "hexpand", FALSE, NULL);
    GtkWidget *const sharpest = choice_new(NULL, _("The sharpest frame"), NULL, config);
    gtk_grid_attach(GTK_GRID(list), sharpest, NAME_COLUMN, 0, 2, 1);
    for (int i = 0; i < frames->count; i++) {
        GimpDrawable *const layer = frames->sources[i]->drawable;
        g_autofree char *name = gimp_item_get_name(GIMP_ITEM(layer));
        gtk_grid_attach(GTK_GRID(list), choice_new(sharpest, name, layer, config), NAME_COLUMN,
                        i + 1, 1, 1);
        gtk_grid_attach(GTK_GRID(list), g_object_new(GTK_TYPE_LABEL, "xalign", 1.0, NULL),
                        SHARE_COLUMN, i + 1, 1, 1);
    }
    return list;
}

static char *describe_share(const DnBurstSummary *summary, int frame)
{
    if (!summary)
        return g_strdup("");
    if (frame == summary->reference)
        return g_strdup(_("reference"));
    if (summary->shares[frame] == 0)
        return g_strdup(_("left out"));
    /* TRANSLATORS: how much of a frame went into the result. */
    return g_strdup_printf(_("counts %.0f %%"), 100 * summary->shares[frame]);
}

void dn_frame_list_show(GtkWidget *list, const DnBurstSummary *summary)
{
    GtkWidget *label;
    for (int i = 0; (label = gtk_grid_get_child_at(GTK_GRID(list), SHARE_COLUMN, i + 1)); i++) {
        g_autofree char *text = describe_share(summary, i);
        dn_label_update(label, text);
    }
}
