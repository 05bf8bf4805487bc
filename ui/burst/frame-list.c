#include "ui/burst/frame-list.h"

#include "host/base/i18n.h"
#include "ui/burst/merging.h"
#include "ui/preview/thumbnail.h"
#include "ui/widgets/widgets.h"

/* The grid's first row is for the sharpest frame, and the frames follow. */
enum {
    TICK_COLUMN,
    PICTURE_COLUMN,
    NAME_COLUMN,
    SHARE_COLUMN,
};

enum {
    THUMBNAIL_SIDE = 44,
};

typedef struct {
    GtkGrid *grid;
    const DnFrames *frames;
    DnPreview *preview;
    int pictured; /* So many frames have their thumbnails. */
    guint loader;
} List;

static GtkWidget *cell_at(const List *list, int column, int frame)
{
    return gtk_grid_get_child_at(list->grid, column, frame + 1);
}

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
                 "max-width-chars", layer ? 10 : 22, "xalign", 0.0, NULL);
    g_object_set(button, "hexpand", TRUE, "tooltip-text", layer ? name : NULL, NULL);
    g_autoptr(GimpDrawable) reference = NULL;
    g_object_get(config, "reference", &reference, NULL);
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(button), reference == layer);
    g_object_set_data(G_OBJECT(button), "layer", layer);
    g_signal_connect(button, "toggled", G_CALLBACK(on_chosen), config);
    return button;
}

static void on_ticked(const List *list)
{
    uint64_t skipped = 0;
    for (int i = 0; i < list->frames->count; i++) {
        const bool ticked =
            gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(cell_at(list, TICK_COLUMN, i)));
        GtkWidget *const choice = cell_at(list, NAME_COLUMN, i);
        skipped |= (uint64_t)!ticked << i;
        gtk_widget_set_sensitive(choice, ticked);
        if (!ticked && gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(choice)))
            gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(cell_at(list, NAME_COLUMN, -1)), TRUE);
    }
    dn_merging_skip(list->preview, skipped);
}

static GtkWidget *tick_new(List *list, const char *name)
{
    /* TRANSLATORS: a check box, with the name of a layer. */
    g_autofree char *purpose = g_strdup_printf(_("Merge “%s”"), name);
    GtkWidget *const tick = g_object_new(GTK_TYPE_CHECK_BUTTON, "active", TRUE, "receives-default",
                                         TRUE, "tooltip-text", purpose, NULL);
    atk_object_set_name(gtk_widget_get_accessible(tick), purpose);
    g_signal_connect_swapped(tick, "toggled", G_CALLBACK(on_ticked), list);
    return tick;
}

/* One at a time, since GIMP scales the layer down while the dialog waits. */
static gboolean load_thumbnail(void *user)
{
    List *const list = user;
    const DnDrawable *const source = list->frames->sources[list->pictured];
    const DnRect all = dn_layer_rect(&source->layer);
    const double scale = (double)THUMBNAIL_SIDE / MAX(all.width, all.height);
    cairo_surface_t *const picture = dn_thumbnail(source, all, MAX((int)(scale * all.width), 1),
                                                  MAX((int)(scale * all.height), 1));
    gtk_image_set_from_surface(GTK_IMAGE(cell_at(list, PICTURE_COLUMN, list->pictured++)), picture);
    cairo_surface_destroy(picture);
    if (list->pictured == list->frames->count)
        list->loader = 0;
    return list->loader != 0;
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

static void update(GtkWidget *grid, DnPreview *preview)
{
    const List *const list = g_object_get_data(G_OBJECT(grid), "list");
    for (int i = 0; list && i < list->frames->count; i++) {
        g_autofree char *text = describe_share(dn_merging_status(preview).summary, i);
        dn_label_update(cell_at(list, SHARE_COLUMN, i), text);
    }
}

static void on_destroy(GObject *grid)
{
    g_autofree List *list = g_object_steal_data(grid, "list");
    if (list)
        g_clear_handle_id(&list->loader, g_source_remove);
}

GtkWidget *dn_frame_list_new(GObject *config, const DnFrames *frames, DnPreview *preview)
{
    GtkGrid *const grid =
        g_object_new(GTK_TYPE_GRID, "column-spacing", 6, "row-spacing", 2, "hexpand", FALSE, NULL);
    List *const list = g_new(List, 1);
    *list = (List){grid, frames, preview, 0,
                   g_idle_add_full(G_PRIORITY_LOW, load_thumbnail, list, NULL)};
    g_object_set_data(G_OBJECT(grid), "list", list);
    g_signal_connect(grid, "destroy", G_CALLBACK(on_destroy), NULL);
    GtkWidget *const sharpest = choice_new(NULL, _("The sharpest frame"), NULL, config);
    gtk_grid_attach(grid, sharpest, NAME_COLUMN, 0, 2, 1);
    for (int i = 0; i < frames->count; i++) {
        GimpDrawable *const layer = frames->sources[i]->drawable;
        g_autofree char *name = gimp_item_get_name(GIMP_ITEM(layer));
        GtkWidget *const cells[] = {
            [TICK_COLUMN] = tick_new(list, name),
            [PICTURE_COLUMN] = g_object_new(GTK_TYPE_IMAGE, "width-request", THUMBNAIL_SIDE, NULL),
            [NAME_COLUMN] = choice_new(sharpest, name, layer, config),
            [SHARE_COLUMN] = g_object_new(GTK_TYPE_LABEL, "xalign", 1.0, NULL)};
        for (int column = 0; column <= SHARE_COLUMN; column++)
            gtk_grid_attach(grid, cells[column], column, i + 1, 1, 1);
    }
    dn_preview_watch(preview, GTK_WIDGET(grid), update);
    return GTK_WIDGET(grid);
}
