/* Any file is either refused with a message, or gives a preset or a profile that survives being
 * saved. */
#include <string.h>

#include "host/settings/preset.h"
#include "host/settings/saved-profile.h"
#include "tests/fuzz/target.h"

/* Each gives the file as it would be saved again, or NULL. */
typedef char *Rewrite(const void *bytes, size_t length, GError **error);

static char *rewrite_preset(const void *bytes, size_t length, GError **error)
{
    g_auto(DnPreset) preset = {0};
    if (!dn_preset_parse(bytes, length, &preset, error))
        return NULL;
    require(dn_settings_check(&preset.settings) == DN_OK, "the settings can be used");
    return dn_preset_format(&preset);
}

static char *rewrite_profile(const void *bytes, size_t length, GError **error)
{
    DnSavedProfile saved;
    return dn_saved_profile_parse(bytes, length, &saved, error) ? dn_saved_profile_format(&saved)
                                                                : NULL;
}

static void check(Rewrite *rewrite, const uint8_t *data, size_t size)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *first = rewrite(data, size, &error);
    require(first ? !error : error && g_utf8_validate(error->message, -1, NULL),
            "only a refusal has a message");
    if (!first)
        return;
    g_autofree char *second = rewrite(first, strlen(first), NULL);
    require(g_strcmp0(first, second) == 0, "the round trip changes nothing");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check(rewrite_preset, data, size);
    check(rewrite_profile, data, size);
    return 0;
}
