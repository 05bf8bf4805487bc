#include "plugin/files/listing.h"

#include <string.h>

#include "host/base/i18n.h"
#include "host/batch/batch.h"
#include "plugin/containers/container.h"
#include "plugin/files/draft.h"
#include "plugin/files/records.h"

typedef struct {
    const DnFolders *folders;
    GPtrArray *listed;
    GQueue waiting;   /* Of DnListed, for the folders still to be read. */
    GHashTable *seen; /* The identities of folders, since links may lead in a circle. */
    GCancellable *cancellable;
    int other_files;
} Walk;

static char *identity_of(GFile *file)
{
    g_autoptr(GFileInfo) info =
        g_file_query_info(file, G_FILE_ATTRIBUTE_ID_FILE, G_FILE_QUERY_INFO_NONE, NULL, NULL);
    if (!info)
        return NULL;
    const char *id = g_file_info_get_attribute_string(info, G_FILE_ATTRIBUTE_ID_FILE);
    /* Some file systems number every file 0. */
    return id && !g_str_has_suffix(id, ":0") ? g_strdup(id) : g_file_get_uri(file);
}

bool dn_same_file(GFile *a, GFile *b)
{
    g_autofree char *first = identity_of(a);
    g_autofree char *second = identity_of(b);
    return first && g_strcmp0(first, second) == 0;
}

static void free_listed(void *data)
{
    DnListed *listed = data;
    g_free(listed->name);
    g_free(listed->left);
    g_object_unref(listed->original);
    g_object_unref(listed->result);
    g_clear_error(&listed->error);
    g_free(listed);
}

static DnListed *new_child(const DnListed *folder, const char *name, const char *result_name)
{
    g_autofree char *shown = g_filename_display_name(name);
    DnListed *child = g_new0(DnListed, 1);
    child->name =
        *folder->name ? g_strconcat(folder->name, "/", shown, NULL) : g_steal_pointer(&shown);
    child->original = g_file_get_child(folder->original, name);
    child->result = g_file_get_child(folder->result, result_name);
    return child;
}

/* In lower case, since the results may go to a disk that ignores case. */
static char *stem_of(const char *name)
{
    return g_ascii_strdown(name, strrchr(name, '.') - name);
}

static bool has_colour_planes(GFile *folder, const char *name)
{
    g_autoptr(GFile) file = g_file_get_child(folder, name);
    g_autoptr(GBytes) bytes = dn_map_file(file, NULL);
    g_auto(DnContainer) container = bytes ? dn_container_inspect(bytes) : (DnContainer){0};
    return container.colour_planes;
}

/* PNG stands in for a format that GIMP only reads, and TIFF for the colour FITS that it writes
 * wrongly, since they lose least. */
static DnFormat result_format(const DnFolders *folders, GFile *folder, const char *name)
{
    const DnFormat own = dn_format_of_name(name);
    if (folders->format != DN_FORMAT_UNLISTED)
        return folders->format;
    if (own == DN_FORMAT_FITS && has_colour_planes(folder, name))
        return DN_FORMAT_TIFF;
    return folders->cannot_export[own] ? DN_FORMAT_PNG : own;
}

/* In another format, a.png becomes a.jpg; but beside an a.tif or an a.jpg it becomes a.png.jpg. */
static char *result_name(const DnFolders *folders, GFile *folder, const char *name,
                         GHashTable *shared_stems)
{
    const DnFormat format = result_format(folders, folder, name);
    if (format == dn_format_of_name(name))
        return g_strdup(name);
    g_autofree char *stem = stem_of(name);
    const size_t kept = strlen(g_hash_table_contains(shared_stems, stem) ? name : stem);
    return g_strdup_printf("%.*s%s", (int)kept, name, dn_formats[format].extensions[0]);
}

/* A picture of a common format has the same result whatever else is included. */
static void add_pictures(Walk *walk, const DnListed *folder, GPtrArray *names)
{
    g_autoptr(GHashTable) stems = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) shared = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (DnNameKind kind = DN_NAME_COMMON; kind <= DN_NAME_LISTED; kind++) {
        for (guint i = 0; i < names->len; i++)
            if (dn_kind_of_name(names->pdata[i]) == kind &&
                !g_hash_table_add(stems, stem_of(names->pdata[i])))
                g_hash_table_add(shared, stem_of(names->pdata[i]));
        for (guint i = 0; i < names->len; i++)
            if (dn_kind_of_name(names->pdata[i]) == kind) {
                g_autofree char *result =
                    result_name(walk->folders, folder->original, names->pdata[i], shared);
                g_ptr_array_add(walk->listed, new_child(folder, names->pdata[i], result));
            }
    }
}

/* NULL if there is none. */
static char *reason_to_leave(const DnFolders *folders, const DnListed *folder, const char *name)
{
    const DnNameKind kind = dn_kind_of_name(name);
    const DnFormat format = dn_format_of_name(name);
    g_autoptr(GFile) file = g_file_get_child(folder->original, name);
    if (kind == DN_NAME_RAW)
        return g_strdup(dn_raw_advice());
    if (kind == DN_NAME_OTHER_PICTURE)
        return g_strdup(_("This format is not taken from folders. Open the picture in GIMP."));
    if (folders->cannot_load[format])
        return g_strdup_printf(_("This GIMP cannot open %s."), dn_formats[format].label);
    if (kind == DN_NAME_LISTED && !folders->all_formats)
        return g_strdup(_("Only JPEG, PNG, TIFF and WebP are included."));
    /* The folder that the user chose may be one of results on purpose. */
    return *folder->name && dn_record_exists(file)
               ? g_strdup(_("This is a result of an earlier run."))
               : NULL;
}

/* To `names` if it is to be denoised. */
static void add_file(Walk *walk, const DnListed *folder, const char *name, GPtrArray *names)
{
    if (dn_kind_of_name(name) == DN_NAME_NO_PICTURE) {
        walk->other_files++;
        return;
    }
    char *const reason = reason_to_leave(walk->folders, folder, name);
    if (reason) {
        DnListed *const child = new_child(folder, name, name);
        child->left = reason;
        g_ptr_array_add(walk->listed, child);
    } else {
        g_ptr_array_add(names, g_strdup(name));
    }
}

static void add_subfolder(Walk *walk, const DnListed *folder, const char *name)
{
    DnListed *child = new_child(folder, name, name);
    char *identity = identity_of(child->original);
    if (identity && g_hash_table_add(walk->seen, identity))
        g_queue_push_tail(&walk->waiting, child);
    else
        free_listed(child);
}

static bool read_folder(Walk *walk, const DnListed *folder, GError **error)
{
    g_autoptr(GFileEnumerator) entries = g_file_enumerate_children(
        folder->original, "standard::name,standard::type,standard::is-hidden",
        G_FILE_QUERY_INFO_NONE, walk->cancellable, error);
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    GFileInfo *info = NULL;
    bool readable = entries != NULL;
    while (readable &&
           (readable = g_file_enumerator_iterate(entries, &info, NULL, walk->cancellable, error)) &&
           info) {
        const char *name = g_file_info_get_name(info);
        if (name[0] == '.' ||
            g_file_info_get_attribute_boolean(info, G_FILE_ATTRIBUTE_STANDARD_IS_HIDDEN))
            continue;
        if (g_file_info_get_attribute_uint32(info, G_FILE_ATTRIBUTE_STANDARD_TYPE) ==
            G_FILE_TYPE_DIRECTORY) {
            if (walk->folders->subfolders)
                add_subfolder(walk, folder, name);
        } else {
            add_file(walk, folder, name, names);
        }
    }
    add_pictures(walk, folder, names);
    return readable;
}

static int by_name(const void *a, const void *b)
{
    return strcmp((*(DnListed *const *)a)->name, (*(DnListed *const *)b)->name);
}

GPtrArray *dn_list_pictures(const DnFolders *folders, int *other_files, GCancellable *cancellable,
                            GError **error)
{
    g_autoptr(GPtrArray) listed = g_ptr_array_new_with_free_func(free_listed);
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Walk walk = {folders, listed, G_QUEUE_INIT, seen, cancellable, 0};
    char *const ends[] = {identity_of(folders->input), identity_of(folders->output)};
    for (size_t i = 0; i < G_N_ELEMENTS(ends); i++)
        if (ends[i])
            g_hash_table_add(seen, ends[i]);

    const bool readable =
        read_folder(&walk, &(DnListed){"", folders->input, folders->output, NULL, NULL, 0}, error);
    for (DnListed *folder; (folder = g_queue_pop_head(&walk.waiting));)
        if (read_folder(&walk, folder, &folder->error))
            free_listed(folder);
        else
            g_ptr_array_add(listed, folder);
    g_ptr_array_sort(listed, by_name);
    *other_files += walk.other_files;
    return readable ? g_steal_pointer(&listed) : NULL;
}
