#include "plugin/filter/request.h"

#include <string.h>

#include "core/noise/profile.h"
#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "host/settings/bundled-presets.h"
#include "host/settings/library.h"
#include "host/settings/preset.h"

/* The user's own go first, so that one keeps its meaning when another of its name is bundled. */
static bool load_preset(const char *name, DnPreset *preset, GError **error)
{
    g_autoptr(GFile) saved =
        dn_library_file((DnLibrary){gimp_directory(), DN_LIBRARY_PRESETS}, name);
    g_autoptr(GFile) file =
        g_file_query_exists(saved, NULL) ? g_object_ref(saved) : g_file_parse_name(name);
    const DnBundledPreset *const bundled = dn_bundled_preset_find(name);
    if (bundled && g_file_query_file_type(file, 0, NULL) != G_FILE_TYPE_REGULAR)
        return dn_preset_parse(bundled->text, strlen(bundled->text), preset, error);
    if (!g_file_query_exists(file, NULL))
        return dn_fail(error, _("There is no preset “%s”."), name);
    return dn_preset_load(file, preset, error);
}

bool dn_request_apply_preset(GObject *config, GError **error)
{
    g_autofree char *name = NULL;
    g_object_get(config, "preset", &name, NULL);
    if (!name || !*name)
        return true;
    g_auto(DnPreset) preset = {0};
    if (!load_preset(name, &preset, error))
        return false;
    dn_preset_apply(&preset, config, true);
    g_object_set(config, "preset", "", NULL);
    return true;
}

GimpPDBStatusType dn_request_read(GObject *config, DnRequest *request, GError **error)
{
    *request = (DnRequest){0};
    if (!dn_request_apply_preset(config, error))
        return GIMP_PDB_CALLING_ERROR;
    g_object_get(config, "noise-profile", &request->profile_text, NULL);
    request->destination = dn_params_destination(config);
    request->outside_strength = dn_params_outside_strength(config);
    if (request->destination == DN_AS_EFFECT &&
        !dn_param_is_default(dn_param_find("new-layer"), config)) {
        dn_fail(error, "%s",
                _("The result can go on a new layer or become an effect, but not both."));
        return GIMP_PDB_CALLING_ERROR;
    }
    request->settings = dn_params_settings(config);
    const char *text = request->profile_text;
    DnProfile profile;
    if (!dn_status_ok(dn_settings_check(&request->settings), error) ||
        (text && *text && !dn_status_ok(dn_profile_parse(text, &profile), error)))
        return GIMP_PDB_CALLING_ERROR;
    g_autoptr(GFile) file = dn_params_file(config, "transform-file");
    request->transform = file ? dn_params_load_transform(file, error) : NULL;
    return file && !request->transform ? GIMP_PDB_EXECUTION_ERROR : GIMP_PDB_SUCCESS;
}

char *dn_request_describe(const DnRequest *request)
{
    GString *const text = g_string_new(request->profile_text);
    char number[G_ASCII_DTOSTR_BUF_SIZE];
    for (const DnSetting *setting = dn_settings; setting < dn_settings + DN_SETTING_COUNT;
         setting++) {
        const double value = dn_setting_get(setting, &request->settings);
        if (!G_APPROX_VALUE(value, setting->default_value, 1e-6))
            g_string_append_printf(text, " %s=%s", setting->name,
                                   g_ascii_formatd(number, sizeof number, "%.5f", value));
    }
    if (request->transform) {
        const size_t area = (size_t)request->transform->size * request->transform->size;
        g_autofree char *digest = g_compute_checksum_for_data(
            G_CHECKSUM_MD5, (const guchar *)request->transform->synthesis,
            area * area * sizeof(float));
        g_string_append_printf(text, " %s", digest);
    }
    g_string_append_c(text, ' ');
    return g_string_free(text, FALSE);
}

void dn_request_clear(DnRequest *request)
{
    g_clear_pointer(&request->profile_text, g_free);
    g_clear_pointer(&request->transform, dn_transform_free);
}
