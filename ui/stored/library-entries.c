#include "ui/stored/library-entries.h"

#include <string.h>

#include "host/base/small-files.h"
#include "host/settings/key-file.h"

static void free_entry(void *data)
{
    DnLibraryEntry *const entry = data;
    g_free(entry->name);
    g_bytes_unref(entry->bytes);
    g_clear_error(&entry->error);
    g_free(entry->key);
    g_free(entry);
}

GPtrArray *dn_library_entries_read(DnLibrary library)
{
    GPtrArray *const entries = g_ptr_array_new_with_free_func(free_entry);
    g_auto(GStrv) names = dn_library_names(library);
    for (char **name = names; *name; name++) {
        g_autoptr(GFile) file = dn_library_file(library, *name);
        DnLibraryEntry *const entry = g_new0(DnLibraryEntry, 1);
        entry->name = g_strdup(*name);
        entry->bytes = dn_read_small_file(file, DN_KEY_FILE_MAX, &entry->error);
        g_ptr_array_add(entries, entry);
    }
    return entries;
}

void dn_library_entries_add(GPtrArray *entries, const char *name, const char *description,
                            const char *text)
{
    for (guint i = 0; i < entries->len; i++)
        if (g_str_equal(((const DnLibraryEntry *)entries->pdata[i])->name, name))
            return;
    DnLibraryEntry *const entry = g_new(DnLibraryEntry, 1);
    *entry = (DnLibraryEntry){.name = g_strdup(name),
                              .description = description,
                              .bytes = g_bytes_new(text, strlen(text))};
    g_ptr_array_add(entries, entry);
}

const DnLibraryEntry *dn_library_entries_match(const GPtrArray *entries, const char *key,
                                               const char *preferred)
{
    const DnLibraryEntry *found = NULL;
    for (guint i = 0; key && i < entries->len; i++) {
        const DnLibraryEntry *const entry = entries->pdata[i];
        if (g_strcmp0(entry->key, key) == 0 && (!found || g_strcmp0(entry->name, preferred) == 0))
            found = entry;
    }
    return found;
}
