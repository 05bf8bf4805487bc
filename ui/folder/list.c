#include "ui/folder/list.h"

#include "host/base/i18n.h"

enum {
    ICON,
    NAME,
    STATE,
    NOTE,
    TOOLTIP, /* The note as markup, since its column may be too narrow for it. */
    ORIGINAL,
    COLUMNS,
};

static void add_text_column(GtkTreeView *list, const char *title, int column)
{
    GtkCellRenderer *const cell = gtk_cell_renderer_text_new();
    if (column != STATE)
        g_object_set(cell, "ellipsize",
                     column == NAME ? PANGO_ELLIPSIZE_MIDDLE : PANGO_ELLIPSIZE_END, "width-chars",
                     18, NULL);
    GtkTreeViewColumn *const view =
        gtk_tree_view_column_new_with_attributes(title, cell, "text", column, NULL);
    g_object_set(view, "resizable", TRUE, "expand", column == NOTE, NULL);
    gtk_tree_view_append_column(list, view);
}

GtkWidget *dn_folder_list_new(void)
{
    g_autoptr(GtkListStore) rows =
        gtk_list_store_new(COLUMNS, G_TYPE_STRING, G_TYPE_STRING, G_TYPE_STRING, G_TYPE_STRING,
                           G_TYPE_STRING, G_TYPE_FILE);
    GtkTreeView *const list = g_object_new(GTK_TYPE_TREE_VIEW, "model", rows, "tooltip-column",
                                           TOOLTIP, "search-column", NAME, NULL);
    gtk_tree_view_insert_column_with_attributes(list, -1, "", gtk_cell_renderer_pixbuf_new(),
                                                "icon-name", ICON, NULL);
    /* TRANSLATORS: the titles of a list's columns. */
    add_text_column(list, _("Picture"), NAME);
    add_text_column(list, _("State"), STATE);
    add_text_column(list, _("Note"), NOTE);
    return GTK_WIDGET(list);
}

static const char *state_of(const DnBatchItem *item)
{
    switch (item->state) {
    case DN_BATCH_TO_DO:
        /* TRANSLATORS: the states of a picture in a folder's list. */
        return _("To do");
    case DN_BATCH_DENOISED:
        return item->doubtful ? _("Unsure") : _("Denoised");
    case DN_BATCH_MERGED:
        return _("Merged");
    case DN_BATCH_ALREADY_DONE:
        return item->doubtful ? _("Out of date") : _("Already done");
    case DN_BATCH_LEFT:
        return _("Not taken");
    case DN_BATCH_FAILED:
        break;
    }
    return _("Failed");
}

static GtkTreeIter add_row(GtkListStore *rows, const DnBatchItem *item)
{
    const char *const icon = item->state == DN_BATCH_FAILED ? GIMP_ICON_DIALOG_ERROR
                             : item->doubtful               ? GIMP_ICON_DIALOG_WARNING
                                                            : NULL;
    g_autofree char *markup = item->note ? g_markup_escape_text(item->note, -1) : NULL;
    GtkTreeIter row;
    gtk_list_store_insert_with_values(rows, &row, -1, ICON, icon, NAME, item->name, STATE,
                                      state_of(item), NOTE, item->note, TOOLTIP, markup, ORIGINAL,
                                      item->original, -1);
    return row;
}

void dn_folder_list_show(GtkWidget *list, const DnBatchOutcome *outcome)
{
    GtkListStore *const rows = GTK_LIST_STORE(gtk_tree_view_get_model(GTK_TREE_VIEW(list)));
    GtkTreeSelection *const selection = gtk_tree_view_get_selection(GTK_TREE_VIEW(list));
    g_autoptr(GFile) chosen = dn_folder_list_chosen(list);
    g_autoptr(GPtrArray) items = outcome ? dn_batch_by_urgency(outcome) : g_ptr_array_new();
    gtk_list_store_clear(rows);
    for (guint i = 0; i < items->len; i++) {
        const DnBatchItem *const item = items->pdata[i];
        GtkTreeIter row = add_row(rows, item);
        if ((chosen && g_file_equal(chosen, item->original)) ||
            (item->state < DN_BATCH_LEFT &&
             !gtk_tree_selection_get_selected(selection, NULL, NULL)))
            gtk_tree_selection_select_iter(selection, &row);
    }
}

GFile *dn_folder_list_chosen(GtkWidget *list)
{
    GtkTreeModel *rows = NULL;
    GtkTreeIter row;
    GFile *original = NULL;
    if (gtk_tree_selection_get_selected(gtk_tree_view_get_selection(GTK_TREE_VIEW(list)), &rows,
                                        &row))
        gtk_tree_model_get(rows, &row, ORIGINAL, &original, -1);
    return original;
}
