/* Saved noise profiles, in the dialogs. */
#ifndef DN_PROFILES_H
#define DN_PROFILES_H

#include "host/settings/saved-profile.h"
#include "ui/widgets/widgets.h"

typedef struct {
    GObject *config;
    bool (*current)(void *user, DnProfile *profile); /* False while there is none to save. */
    void *user;
    DnShot shot; /* Saved with it. */
} DnProfileSource;

GtkWidget *dn_profiles_button_new(DnProfileSource source);

/* Sets the noise-profile argument, and sigma to 0. */
void dn_profiles_use(GObject *config, const DnProfile *profile);

/* Whether that argument of a config holds a profile. */
bool dn_profiles_given(void *config, DnProfile *profile);

/* The name of the newest saved profile of this camera and ISO, or NULL. */
char *dn_profiles_find(const DnShot *shot, DnProfile *profile);

#endif
