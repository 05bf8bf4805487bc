/* A button whose popover lists a library: to load, save, delete, export and import. */
#ifndef DN_LIBRARY_BUTTON_H
#define DN_LIBRARY_BUTTON_H

#include "bridge/library.h"
#include "ui/widgets.h"

typedef struct {
    DnLibraryKind kind;
    bool (*load)(void *user, GFile *file, GError **error);
    char *(*format)(void *user);   /* What there is to save; NULL if nothing. */
    char *(*new_name)(void *user); /* A suggestion. This function may be NULL. */
} DnLibraryClient;

/* A GtkMenuButton, still without a label. */
GtkWidget *dn_library_button_new(const DnLibraryClient *client, void *user);

#endif
