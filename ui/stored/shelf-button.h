/* A button whose popover lists a shelf: to load, save, delete, export and import. */
#ifndef DN_SHELF_BUTTON_H
#define DN_SHELF_BUTTON_H

#include "bridge/shelf.h"
#include "ui/widgets.h"

typedef struct {
    DnShelfKind kind;
    bool (*load)(void *user, GFile *file, GError **error);
    char *(*format)(void *user);   /* What there is to save; NULL if nothing. */
    char *(*new_name)(void *user); /* A suggestion. This function may be NULL. */
} DnShelfClient;

/* A GtkMenuButton, still without a label. */
GtkWidget *dn_shelf_button_new(const DnShelfClient *client, void *user);

#endif
