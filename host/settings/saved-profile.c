#include "host/settings/saved-profile.h"

#include <string.h>

#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "host/settings/key-file.h"
#include "host/settings/params.h"

static const DnKeyFormat format = {"DCT2net noise profile", 1,
                                   N_("The file is not a DCT2net noise profile.")};

enum {
    ISO_MAX = 100 * 1000 * 1000
};

void dn_shot_set_camera(DnShot *shot, const char *camera)
{
    /* A cut may leave part of a character, which becomes three bytes. */
    g_autofree char *valid = g_utf8_make_valid(camera, -1);
    g_autofree char *cut =
        g_utf8_make_valid(valid, (gssize)MIN(strlen(valid), sizeof shot->camera - 10));
    g_strlcpy(shot->camera, g_strstrip(cut), sizeof shot->camera);
}

bool dn_shot_matches(const DnShot *a, const DnShot *b)
{
    return a->iso > 0 && a->iso == b->iso && *a->camera &&
           g_ascii_strcasecmp(a->camera, b->camera) == 0;
}

static bool read_entry(const char *name, const char *value, void *user, GError **error)
{
    DnSavedProfile *const saved = user;
    if (g_str_equal(name, "profile"))
        return dn_status_ok(dn_profile_parse(value, &saved->profile), error);
    if (g_str_equal(name, "camera")) {
        dn_shot_set_camera(&saved->shot, value);
        return true;
    }
    if (!g_str_equal(name, "iso"))
        return dn_fail(error, _("The file has an unknown entry, “%s”."), name);
    guint64 iso = 0;
    if (*value && !g_ascii_string_to_unsigned(value, 10, 0, ISO_MAX, &iso, NULL))
        return dn_fail(error, "%s", _("The ISO must be a whole number."));
    saved->shot.iso = (int)iso;
    return true;
}

bool dn_saved_profile_parse(const void *bytes, size_t length, DnSavedProfile *saved, GError **error)
{
    /* No text gives a negative level. */
    *saved = (DnSavedProfile){.profile.sigma = -1};
    g_autofree char *text = g_utf8_make_valid(length > 0 ? bytes : "", (gssize)length);
    const DnStatus bare = dn_profile_parse(text, &saved->profile);
    if (bare != DN_ERROR_PROFILE_FORMAT && bare != DN_ERROR_PROFILE_TOO_LONG)
        return dn_status_ok(bare, error);
    return dn_key_file_parse(&format, bytes, length, read_entry, saved, error) &&
           (saved->profile.sigma >= 0 ||
            dn_fail(error, "%s", _("The line that gives the profile is missing.")));
}

bool dn_saved_profile_load(GFile *file, DnSavedProfile *saved, GError **error)
{
    g_autoptr(GBytes) bytes = dn_read_small_file(file, DN_KEY_FILE_MAX, error);
    return bytes && dn_saved_profile_parse(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes),
                                           saved, error);
}

char *dn_saved_profile_format(const DnSavedProfile *saved)
{
    char profile[DN_PROFILE_TEXT_MAX + 1];
    dn_profile_format(&saved->profile, profile);
    g_autofree char *iso = saved->shot.iso ? g_strdup_printf("%d", saved->shot.iso) : g_strdup("");
    GString *text = dn_key_file_begin(&format);
    dn_key_file_add(text, "camera", saved->shot.camera);
    dn_key_file_add(text, "iso", iso);
    dn_key_file_add(text, "profile", profile);
    return g_string_free(text, FALSE);
}
