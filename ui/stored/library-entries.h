/* What a library's button lists: the user's files, and then what comes with the plug-in. */
#ifndef DN_LIBRARY_ENTRIES_H
#define DN_LIBRARY_ENTRIES_H

#include "host/settings/library.h"

typedef struct {
    char *name;
    const char *description; /* Only of one that is not a file of the library. */
    GBytes *bytes;           /* NULL if the file cannot be read... */
    GError *error;           /* ...for this reason. */
    char *key;               /* What it would set; NULL if it is damaged. */
} DnLibraryEntry;

/* An array that frees its entries. */
GPtrArray *dn_library_entries_read(DnLibrary library);

/* Does nothing if the user has a file of that name. `description` has to outlive the array. */
void dn_library_entries_add(GPtrArray *entries, const char *name, const char *description,
                            const char *text);

/* Of those with this key, the one of the `preferred` name, or else the first; NULL if none. */
const DnLibraryEntry *dn_library_entries_match(const GPtrArray *entries, const char *key,
                                               const char *preferred);

#endif
