#include "ui/stored/library-button.h"

#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "host/settings/key-file.h"

enum {
    LIST_HEIGHT_MAX = 280,
    NAME_LENGTH_MAX = 60,
    CAPTION_LENGTH_MAX = 32,
    CONFIRMATION_SECONDS = 4,
};

typedef struct {
    const DnLibraryClient *client;
    void *user;
    GObject *config;
    DnLibrary library;
    GPtrArray *entries;
    char *last_name;    /* That was loaded or saved. */
    guint confirmation; /* A timer, while the caption confirms a save. */
    GtkWidget *button, *caption, *popover, *list, *entry, *save, *message;
} Menu;

static void set_caption(const Menu *menu, const char *text)
{
    dn_label_update(menu->caption, text);
    atk_object_set_description(gtk_widget_get_accessible(menu->button), text);
}

static void update_caption(GtkWidget *button)
{
    Menu *const menu = g_object_get_data(G_OBJECT(button), "menu");
    g_clear_handle_id(&menu->confirmation, g_source_remove);
    g_autofree char *key = menu->client->key_in_use(menu->config);
    const DnLibraryEntry *const used =
        dn_library_entries_match(menu->entries, key, menu->last_name);
    g_autofree char *text =
        used ? g_strdup_printf(_(menu->client->title_in_use), used->name) : NULL;
    set_caption(menu, used ? text : _(menu->client->title));
}

static gboolean end_confirmation(void *menu)
{
    ((Menu *)menu)->confirmation = 0;
    update_caption(((Menu *)menu)->button);
    return G_SOURCE_REMOVE;
}

static void read_entries(Menu *menu)
{
    g_clear_pointer(&menu->entries, g_ptr_array_unref);
    menu->entries = dn_library_entries_read(menu->library);
    if (menu->client->add_entries)
        menu->client->add_entries(menu->entries);
    for (guint i = 0; i < menu->entries->len; i++) {
        DnLibraryEntry *const entry = menu->entries->pdata[i];
        entry->key = entry->bytes ? menu->client->key_of(entry->bytes) : NULL;
    }
    update_caption(menu->button);
}

static void note_name(Menu *menu, const char *name)
{
    g_free(menu->last_name);
    menu->last_name = g_strdup(name);
}

static void say(const Menu *menu, const char *text)
{
    gtk_label_set_text(GTK_LABEL(menu->message), text ? text : "");
    gtk_widget_set_visible(menu->message, text != NULL);
}

/* The popover stays for an error. */
static void conclude(const Menu *menu, const GError *error)
{
    if (error)
        gtk_widget_show(menu->popover);
    else
        gtk_widget_hide(menu->popover);
    say(menu, error ? error->message : NULL);
}

static const char *name_of(GtkWidget *button)
{
    return g_object_get_data(G_OBJECT(gtk_widget_get_parent(button)), "name");
}

static void on_load(GtkWidget *button, Menu *menu)
{
    g_autoptr(GError) error = NULL;
    for (guint i = 0; i < menu->entries->len; i++) {
        const DnLibraryEntry *const entry = menu->entries->pdata[i];
        if (!g_str_equal(entry->name, name_of(button)))
            continue;
        if (!entry->bytes)
            error = g_error_copy(entry->error);
        else if (menu->client->load(menu->user, entry->bytes, &error))
            note_name(menu, entry->name);
        break;
    }
    update_caption(menu->button);
    conclude(menu, error);
}

static void on_export(GtkWidget *button, Menu *menu)
{
    g_autoptr(GFile) file = dn_library_file(menu->library, name_of(button));
    g_autofree char *name = g_file_get_basename(file);
    gtk_widget_hide(menu->popover);
    g_autoptr(GFile) copy =
        dn_choose_file(menu->button, _("Export"), GTK_FILE_CHOOSER_ACTION_SAVE, name);
    g_autoptr(GError) error = NULL;
    if (copy && !g_file_equal(file, copy))
        g_file_copy(file, copy, G_FILE_COPY_OVERWRITE, NULL, NULL, NULL, &error);
    conclude(menu, error);
}

static void on_delete(GtkWidget *button, Menu *menu)
{
    g_autoptr(GFile) file = dn_library_file(menu->library, name_of(button));
    g_autofree char *question = g_strdup_printf(_("Delete “%s”?"), name_of(button));
    g_autoptr(GError) error = NULL;
    gtk_widget_hide(menu->popover);
    if (dn_confirm(menu->button, question, _("Delete")))
        g_file_delete(file, NULL, &error);
    read_entries(menu);
    conclude(menu, error);
}

static void put(Menu *menu, const char *name, const char *text, GError **error)
{
    g_autoptr(GFile) file = dn_library_file(menu->library, name);
    g_autofree char *question = g_strdup_printf(_("“%s” exists already. Replace it?"), name);
    gtk_widget_hide(menu->popover);
    if ((g_file_query_exists(file, NULL) && !dn_confirm(menu->button, question, _("Replace"))) ||
        !dn_library_put(menu->library, name, text, error))
        return;
    note_name(menu, name);
    read_entries(menu);
    g_autofree char *saved = g_strdup_printf(_("Saved as “%s”"), name);
    set_caption(menu, saved);
    menu->confirmation = g_timeout_add_seconds(CONFIRMATION_SECONDS, end_confirmation, menu);
}

static void on_save(Menu *menu)
{
    g_autofree char *name = g_strstrip(g_strdup(gtk_entry_get_text(GTK_ENTRY(menu->entry))));
    g_autofree char *text = menu->client->format(menu->user);
    g_autoptr(GError) error = NULL;
    if (!*name || !text)
        dn_fail(&error, "%s", text ? _("Type a name first.") : _("There is nothing to save yet."));
    else
        put(menu, name, text, &error);
    conclude(menu, error);
}

static void on_import(Menu *menu)
{
    gtk_widget_hide(menu->popover);
    g_autoptr(GFile) file =
        dn_choose_file(menu->button, _("Import"), GTK_FILE_CHOOSER_ACTION_OPEN, NULL);
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) bytes = file ? dn_read_small_file(file, DN_KEY_FILE_MAX, &error) : NULL;
    if (bytes && menu->client->load(menu->user, bytes, &error)) {
        g_autofree char *text = dn_text_of(bytes);
        g_autofree char *name = dn_library_name_of(file);
        put(menu, name, text, &error);
    }
    conclude(menu, error);
}

static void add_button(GtkWidget *row, GtkWidget *button, void (*clicked)(GtkWidget *, Menu *),
                       Menu *menu)
{
    gtk_button_set_relief(GTK_BUTTON(button), GTK_RELIEF_NONE);
    g_signal_connect(button, "clicked", G_CALLBACK(clicked), menu);
    gtk_container_add(GTK_CONTAINER(row), button);
}

static GtkWidget *new_row(Menu *menu, const DnLibraryEntry *entry)
{
    const char *const name = entry->name;
    GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
    g_object_set_data_full(G_OBJECT(row), "name", g_strdup(name), g_free);
    GtkWidget *load = g_object_new(GTK_TYPE_BUTTON, "label", name, "hexpand", TRUE, NULL);
    g_object_set(gtk_bin_get_child(GTK_BIN(load)), "xalign", 0.0, "halign", GTK_ALIGN_START,
                 "ellipsize", PANGO_ELLIPSIZE_MIDDLE, "max-width-chars", 36, NULL);
    g_autofree char *export = g_strdup_printf(_("Export “%s”"), name);
    g_autofree char *delete = g_strdup_printf(_("Delete “%s”"), name);
    add_button(row, load, on_load, menu);
    gtk_widget_set_tooltip_text(load, entry->description);
    if (entry->description)
        return row;
    add_button(row, dn_icon_button_new(GIMP_ICON_DOCUMENT_SAVE_AS, export), on_export, menu);
    add_button(row, dn_icon_button_new(GIMP_ICON_EDIT_DELETE, delete), on_delete, menu);
    return row;
}

static void on_show(Menu *menu)
{
    g_autoptr(GList) rows = gtk_container_get_children(GTK_CONTAINER(menu->list));
    for (const GList *row = rows; row; row = row->next)
        gtk_widget_destroy(row->data);
    read_entries(menu);
    for (guint i = 0; i < menu->entries->len; i++)
        gtk_container_add(GTK_CONTAINER(menu->list), new_row(menu, menu->entries->pdata[i]));
    gtk_widget_show_all(menu->list);
    gtk_widget_set_visible(gtk_widget_get_ancestor(menu->list, GTK_TYPE_SCROLLED_WINDOW),
                           menu->entries->len > 0);
    say(menu, NULL);
    g_autofree char *suggestion =
        menu->client->new_name ? menu->client->new_name(menu->user) : NULL;
    gtk_entry_set_text(GTK_ENTRY(menu->entry), suggestion ? suggestion : "");
}

static GtkWidget *new_contents(Menu *menu)
{
    menu->list = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    GtkWidget *scroller = g_object_new(
        GTK_TYPE_SCROLLED_WINDOW, "hscrollbar-policy", GTK_POLICY_NEVER, "overlay-scrolling", FALSE,
        "propagate-natural-height", TRUE, "max-content-height", LIST_HEIGHT_MAX, NULL);
    gtk_container_add(GTK_CONTAINER(scroller), menu->list);
    menu->entry = g_object_new(GTK_TYPE_ENTRY, "placeholder-text", _("Name"), "max-length",
                               NAME_LENGTH_MAX, "width-chars", 26, NULL);
    atk_object_set_name(gtk_widget_get_accessible(menu->entry), _("Name"));
    menu->save = gtk_button_new_with_label(_("Save"));
    menu->message = dn_paragraph_new();
    GtkWidget *import = gtk_button_new_with_label(_("Import a file…"));
    g_signal_connect_swapped(menu->entry, "activate", G_CALLBACK(on_save), menu);
    g_signal_connect_swapped(menu->save, "clicked", G_CALLBACK(on_save), menu);
    g_signal_connect_swapped(import, "clicked", G_CALLBACK(on_import), menu);

    GtkWidget *box = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing",
                                  6, "margin", 8, NULL);
    gtk_container_add(GTK_CONTAINER(box), scroller);
    gtk_container_add(GTK_CONTAINER(box), dn_row_new(menu->entry, menu->save));
    gtk_container_add(GTK_CONTAINER(box), import);
    gtk_container_add(GTK_CONTAINER(box), menu->message);
    gtk_widget_show_all(box);
    return box;
}

static void free_menu(void *data)
{
    Menu *const menu = data;
    g_clear_handle_id(&menu->confirmation, g_source_remove);
    g_ptr_array_unref(menu->entries);
    g_free(menu->last_name);
    g_free(menu);
}

GtkWidget *dn_library_button_new(const DnLibraryClient *client, GObject *config, void *user)
{
    Menu *menu = g_new(Menu, 1);
    *menu = (Menu){.client = client,
                   .user = user,
                   .config = config,
                   .library = {gimp_directory(), client->kind},
                   .button =
                       g_object_new(GTK_TYPE_MENU_BUTTON, "tooltip-text", _(client->tooltip), NULL),
                   .caption = g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_END,
                                           "max-width-chars", CAPTION_LENGTH_MAX, NULL)};
    g_object_set_data_full(G_OBJECT(menu->button), "menu", menu, free_menu);
    gtk_container_remove(GTK_CONTAINER(menu->button), gtk_bin_get_child(GTK_BIN(menu->button)));
    gtk_container_add(GTK_CONTAINER(menu->button), menu->caption);
    atk_object_set_name(gtk_widget_get_accessible(menu->button), _(client->title));
    menu->popover = gtk_popover_new(menu->button);
    gtk_container_add(GTK_CONTAINER(menu->popover), new_contents(menu));
    gtk_menu_button_set_popover(GTK_MENU_BUTTON(menu->button), menu->popover);
    g_signal_connect_swapped(menu->popover, "show", G_CALLBACK(on_show), menu);
    g_signal_connect_object(config, "notify", G_CALLBACK(update_caption), menu->button,
                            G_CONNECT_SWAPPED);
    read_entries(menu);
    return menu->button;
}
