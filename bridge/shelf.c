#include "bridge/shelf.h"

#include <stdlib.h>
#include <string.h>

#include "bridge/small-files.h"

const char *dn_shelf_extension(DnShelf shelf)
{
    return shelf.kind == DN_SHELF_PRESETS ? ".dct2net-preset" : ".dct2net-noise";
}

static GFile *folder_of(DnShelf shelf)
{
    return g_file_new_build_filename(
        shelf.home, "dct2net", shelf.kind == DN_SHELF_PRESETS ? "presets" : "noise-profiles", NULL);
}

char *dn_shelf_name_of(GFile *file)
{
    g_autofree char *base = g_file_get_basename(file);
    char *dot = strrchr(base, '.');
    if (dot && dot > base)
        *dot = '\0';
    g_autofree char *shown = g_filename_display_name(base);
    g_autofree char *unescaped = g_uri_unescape_string(shown, NULL);
    return g_strdup(unescaped && g_utf8_validate(unescaped, -1, NULL) ? unescaped : shown);
}

static int compare_names(const void *a, const void *b)
{
    g_autofree char *first = g_utf8_collate_key_for_filename(*(char *const *)a, -1);
    g_autofree char *second = g_utf8_collate_key_for_filename(*(char *const *)b, -1);
    return strcmp(first, second);
}

/* The shelf's files, by name. Those that were put there by hand need not be escaped. */
static GHashTable *list(DnShelf shelf)
{
    GHashTable *files = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref);
    g_autoptr(GFile) folder = folder_of(shelf);
    g_autoptr(GDir) listing = g_dir_open(g_file_peek_path(folder), 0, NULL);
    for (const char *base; listing && (base = g_dir_read_name(listing));)
        if (base[0] != '.' && g_str_has_suffix(base, dn_shelf_extension(shelf))) {
            GFile *file = g_file_get_child(folder, base);
            g_hash_table_replace(files, dn_shelf_name_of(file), file);
        }
    return files;
}

GStrv dn_shelf_names(DnShelf shelf)
{
    g_autoptr(GHashTable) files = list(shelf);
    guint count = 0;
    g_autofree char **names = (char **)g_hash_table_get_keys_as_array(files, &count);
    qsort((void *)names, count, sizeof *names, compare_names);
    return g_strdupv(names);
}

GFile *dn_shelf_file(DnShelf shelf, const char *name)
{
    g_autoptr(GHashTable) files = list(shelf);
    GFile *known = g_hash_table_lookup(files, name);
    if (known)
        return g_object_ref(known);
    /* Windows keeps a few names for its devices. */
    const bool awkward = g_regex_match_simple("^(\\.|(con|prn|aux|nul|com\\d|lpt\\d)(\\.|$))", name,
                                              G_REGEX_CASELESS, 0);
    g_autofree char *first = awkward ? g_strdup_printf("%%%02X", name[0]) : g_strdup("");
    g_autofree char *rest = g_uri_escape_string(name + awkward, " !#$&'()+,;=@[]", TRUE);
    g_autofree char *base = g_strconcat(first, rest, dn_shelf_extension(shelf), NULL);
    g_autoptr(GFile) folder = folder_of(shelf);
    return g_file_get_child(folder, base);
}

bool dn_shelf_put(DnShelf shelf, const char *name, const char *text, GError **error)
{
    g_autoptr(GFile) folder = folder_of(shelf);
    g_autoptr(GFile) file = dn_shelf_file(shelf, name);
    return (g_file_query_exists(folder, NULL) ||
            g_file_make_directory_with_parents(folder, NULL, error)) &&
           dn_write_small_file(file, text, error);
}
