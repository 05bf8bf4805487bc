#include "plugin/drawables/request.h"

#include "bridge/i18n.h"
#include "bridge/library.h"
#include "bridge/preset.h"
#include "bridge/small-files.h"
#include "core/noise/profile.h"

static bool apply_preset(GObject *config, GError **error)
{
    g_autofree char *name = NULL;
    if (g_object_class_find_property(G_OBJECT_GET_CLASS(config), "preset"))
        g_object_get(config, "preset", &name, NULL);
    if (!name || !*name)
        return true;
    g_autoptr(GFile) saved =
        dn_library_file((DnLibrary){gimp_directory(), DN_LIBRARY_PRESETS}, name);
    g_autoptr(GFile) file =
        g_file_query_exists(saved, NULL) ? g_object_ref(saved) : g_file_parse_name(name);
    if (!g_file_query_exists(file, NULL))
        return dn_fail(error, _("There is no preset “%s”."), name);
    g_auto(DnPreset) preset = {0};
    if (!dn_preset_load(file, &preset, error))
        return false;
    dn_preset_apply(&preset, config, true);
    g_object_set(config, "preset", "", NULL);
    return true;
}

GimpPDBStatusType dn_request_read(GObject *config, DnRequest *request, GError **error)
{
    *request = (DnRequest){0};
    if (!apply_preset(config, error))
        return GIMP_PDB_CALLING_ERROR;
    gboolean new_layer = FALSE;
    g_object_get(config, "noise-profile", &request->profile_text, "new-layer", &new_layer, NULL);
    request->new_layer = new_layer;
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
