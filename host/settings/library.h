/* The folder in which the user's presets, or noise profiles, are kept. Each is a file, and has that
 * file's name. */
#ifndef DN_LIBRARY_H
#define DN_LIBRARY_H

#include <gio/gio.h>
#include <stdbool.h>

typedef enum {
    DN_LIBRARY_PRESETS,
    DN_LIBRARY_PROFILES,
} DnLibraryKind;

typedef struct {
    const char *home; /* GIMP's folder for the user. */
    DnLibraryKind kind;
} DnLibrary;

/* With its dot. */
const char *dn_library_extension(DnLibrary library);

/* In the order of a file manager. */
GStrv dn_library_names(DnLibrary library);

/* Any name is allowed: what a system forbids in a file's name is escaped. */
GFile *dn_library_file(DnLibrary library, const char *name);

/* The name that a file from anywhere would have in the library. */
char *dn_library_name_of(GFile *file);

bool dn_library_put(DnLibrary library, const char *name, const char *text, GError **error);

#endif
