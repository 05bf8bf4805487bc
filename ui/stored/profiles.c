#include "ui/stored/profiles.h"

#include "host/base/i18n.h"
#include "ui/stored/library-button.h"

void dn_profiles_use(GObject *config, const DnProfile *profile)
{
    char text[DN_PROFILE_TEXT_MAX + 1];
    dn_profile_format(profile, text);
    g_object_set(config, "noise-profile", text, "sigma", 0.0, NULL);
}

bool dn_profiles_given(void *config, DnProfile *profile)
{
    g_autofree char *text = NULL;
    g_object_get(config, "noise-profile", &text, NULL);
    return text && dn_profile_parse(text, profile) == DN_OK;
}

static bool parse(GBytes *bytes, DnSavedProfile *saved, GError **error)
{
    return dn_saved_profile_parse(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), saved,
                                  error);
}

static bool load(void *user, GBytes *bytes, GError **error)
{
    DnSavedProfile saved;
    if (!parse(bytes, &saved, error))
        return false;
    dn_profiles_use(((const DnProfileSource *)user)->config, &saved.profile);
    return true;
}

static char *text_of(const DnProfile *profile)
{
    char text[DN_PROFILE_TEXT_MAX + 1];
    dn_profile_format(profile, text);
    return g_strdup(text);
}

static char *key_of(GBytes *bytes)
{
    DnSavedProfile saved;
    return parse(bytes, &saved, NULL) ? text_of(&saved.profile) : NULL;
}

static char *key_in_use(GObject *config)
{
    DnProfile profile;
    return dn_profiles_given(config, &profile) ? text_of(&profile) : NULL;
}

static char *format(void *user)
{
    const DnProfileSource *source = user;
    DnSavedProfile saved = {.shot = source->shot};
    return source->current(source->user, &saved.profile) ? dn_saved_profile_format(&saved) : NULL;
}

static char *new_name(void *user)
{
    const DnShot *shot = &((const DnProfileSource *)user)->shot;
    return *shot->camera && shot->iso ? g_strdup_printf("%s, ISO %d", shot->camera, shot->iso)
                                      : NULL;
}

GtkWidget *dn_profiles_button_new(DnProfileSource source)
{
    static const DnLibraryClient client = {
        .kind = DN_LIBRARY_PROFILES,
        .title = N_("Noise profiles"),
        .tooltip =
            N_("Save the measured noise for other pictures from this camera and ISO, or load "
               "a saved profile"),
        .title_in_use = N_("Noise profile: %s"),
        .load = load,
        .format = format,
        .key_of = key_of,
        .key_in_use = key_in_use,
        .new_name = new_name,
    };
    DnProfileSource *kept = g_memdup2(&source, sizeof source);
    GtkWidget *button = dn_library_button_new(&client, source.config, kept);
    g_object_set_data_full(G_OBJECT(button), "source", kept, g_free);
    return button;
}

static guint64 time_of(GFile *file)
{
    g_autoptr(GFileInfo) info =
        g_file_query_info(file, G_FILE_ATTRIBUTE_TIME_MODIFIED, G_FILE_QUERY_INFO_NONE, NULL, NULL);
    return info ? g_file_info_get_attribute_uint64(info, G_FILE_ATTRIBUTE_TIME_MODIFIED) : 0;
}

char *dn_profiles_find(const DnShot *shot, DnProfile *profile)
{
    const DnLibrary library = {gimp_directory(), DN_LIBRARY_PROFILES};
    g_auto(GStrv) names = dn_library_names(library);
    const char *newest = NULL;
    guint64 latest = 0;
    for (char **name = names; *name; name++) {
        g_autoptr(GFile) file = dn_library_file(library, *name);
        DnSavedProfile saved;
        if (dn_saved_profile_load(file, &saved, NULL) && dn_shot_matches(shot, &saved.shot) &&
            time_of(file) >= latest) {
            latest = time_of(file);
            newest = *name;
            *profile = saved.profile;
        }
    }
    return g_strdup(newest);
}
