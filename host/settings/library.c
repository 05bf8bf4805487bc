#include "host/settings/library.h"

#include <stdlib.h>
#include <string.h>

#include "host/base/small-files.h"

const char *dn_library_extension(DnLibrary library)
{
    return library.kind == DN_LIBRARY_PRESETS ? ".dct2net-preset" : ".dct2net-noise";
}

static GFile *folder_of(DnLibrary library)
{
    return g_file_new_build_filename(
        library.home, "dct2net", library.kind == DN_LIBRARY_PRESETS ? "presets" : "noise-profiles",
        NULL);
}

char *dn_library_name_of(GFile *file)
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

/* The library's files, by name. Those that were put there by hand need not be escaped. */
static GHashTable *list(DnLibrary library)
{
    GHashTable *files = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref);
    g_autoptr(GFile) folder = folder_of(library);
    g_autoptr(GDir) listing = g_dir_open(g_file_peek_path(folder), 0, NULL);
    for (const char *base; listing && (base = g_dir_read_name(listing));)
        if (base[0] != '.' && g_str_has_suffix(base, dn_library_extension(library))) {
            GFile *file = g_file_get_child(folder, base);
            g_hash_table_replace(files, dn_library_name_of(file), file);
        }
    return files;
}

GStrv dn_library_names(DnLibrary library)
{
    g_autoptr(GHashTable) files = list(library);
    guint count = 0;
    g_autofree char **names = (char **)g_hash_table_get_keys_as_array(files, &count);
    qsort((void *)names, count, sizeof *names, compare_names);
    return g_strdupv(names);
}

GFile *dn_library_file(DnLibrary library, const char *name)
{
    g_autoptr(GHashTable) files = list(library);
    GFile *known = g_hash_table_lookup(files, name);
    if (known)
        return g_object_ref(known);
    /* Windows keeps a few names for its devices. */
    const bool awkward = g_regex_match_simple("^(\\.|(con|prn|aux|nul|com\\d|lpt\\d)(\\.|$))", name,
                                              G_REGEX_CASELESS, 0);
    g_autofree char *first = awkward ? g_strdup_printf("%%%02X", name[0]) : g_strdup("");
    g_autofree char *rest = g_uri_escape_string(name + awkward, " !#$&'()+,;=@[]", TRUE);
    g_autofree char *base = g_strconcat(first, rest, dn_library_extension(library), NULL);
    g_autoptr(GFile) folder = folder_of(library);
    return g_file_get_child(folder, base);
}

bool dn_library_put(DnLibrary library, const char *name, const char *text, GError **error)
{
    g_autoptr(GFile) folder = folder_of(library);
    g_autoptr(GFile) file = dn_library_file(library, name);
    return (g_file_query_exists(folder, NULL) ||
            g_file_make_directory_with_parents(folder, NULL, error)) &&
           dn_write_small_file(file, text, error);
}
