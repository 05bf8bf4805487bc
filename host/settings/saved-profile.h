/* A noise profile in a file, with the camera and the ISO that it was measured on. */
#ifndef DN_SAVED_PROFILE_H
#define DN_SAVED_PROFILE_H

#include <gio/gio.h>
#include <stdbool.h>

#include "core/noise/profile.h"

typedef struct {
    char camera[128]; /* Empty if it is not known. */
    int iso;          /* 0 if it is not known. */
} DnShot;

typedef struct {
    DnProfile profile;
    DnShot shot;
} DnSavedProfile;

/* These also take a file that holds nothing but the profile's text. */
bool dn_saved_profile_parse(const void *bytes, size_t length, DnSavedProfile *saved,
                            GError **error);
bool dn_saved_profile_load(GFile *file, DnSavedProfile *saved, GError **error);

char *dn_saved_profile_format(const DnSavedProfile *saved);

/* Cut to fit, and as valid UTF-8. */
void dn_shot_set_camera(DnShot *shot, const char *camera);

/* Both are known, and the same. */
bool dn_shot_matches(const DnShot *a, const DnShot *b);

#endif
