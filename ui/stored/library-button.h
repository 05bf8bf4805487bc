/* A button whose popover lists a library: to load, save, delete, export and import. It names the
 * entry that is in use. */
#ifndef DN_LIBRARY_BUTTON_H
#define DN_LIBRARY_BUTTON_H

#include "ui/stored/library-entries.h"
#include "ui/widgets/widgets.h"

/* Texts are gettext message ids. Two keys are equal if they stand for the same arguments. */
typedef struct {
    DnLibraryKind kind;
    const char *title, *tooltip;
    const char *title_in_use; /* With a %s for the entry's name. */
    bool (*load)(void *user, GBytes *bytes, GError **error);
    char *(*format)(void *user);          /* What there is to save; NULL if nothing. */
    char *(*key_of)(GBytes *bytes);       /* NULL for a damaged file. */
    char *(*key_in_use)(GObject *config); /* NULL if there is none. */
    /* These may be NULL. */
    char *(*new_name)(void *user); /* A suggestion. */
    void (*add_entries)(GPtrArray *entries);
} DnLibraryClient;

GtkWidget *dn_library_button_new(const DnLibraryClient *client, GObject *config, void *user);

#endif
