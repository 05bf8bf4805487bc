/* The folder in which the user's presets, or noise profiles, are kept. Each is a file, and has that
 * file's name. */
#ifndef DN_SHELF_H
#define DN_SHELF_H

#include <gio/gio.h>
#include <stdbool.h>

typedef enum {
    DN_SHELF_PRESETS,
    DN_SHELF_PROFILES,
} DnShelfKind;

typedef struct {
    const char *home; /* GIMP's folder for the user. */
    DnShelfKind kind;
} DnShelf;

/* With its dot. */
const char *dn_shelf_extension(DnShelf shelf);

/* In the order of a file manager. */
GStrv dn_shelf_names(DnShelf shelf);

/* Any name is allowed: what a system forbids in a file's name is escaped. */
GFile *dn_shelf_file(DnShelf shelf, const char *name);

/* The name that a file from anywhere would have on the shelf. */
char *dn_shelf_name_of(GFile *file);

bool dn_shelf_put(DnShelf shelf, const char *name, const char *text, GError **error);

#endif
