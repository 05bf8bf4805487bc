#include "host/settings/preset.h"

#include <math.h>

#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "host/settings/key-file.h"

static const DnKeyFormat format = {"DCT2net preset", 1, N_("The file is not a DCT2net preset.")};

static bool is_stored(const DnParam *param)
{
    return param->type != DN_PARAM_TEXT && !g_str_equal(param->name, "new-layer");
}

void dn_preset_clear(DnPreset *preset)
{
    g_clear_pointer(&preset->transform_file, g_free);
}

static bool read_choice(const DnParam *param, const char *value, DnSettings *settings,
                        GError **error)
{
    for (int i = 0; param->nicks[i]; i++)
        if (g_ascii_strcasecmp(param->nicks[i], value) == 0) {
            dn_setting_set(param->setting, settings, i);
            return true;
        }
    g_autofree char *nicks = g_strjoinv(", ", (char **)param->nicks);
    return dn_fail(error, _("“%s” must be one of: %s."), param->name, nicks);
}

static bool read_entry(const char *name, const char *value, void *user, GError **error)
{
    DnPreset *const preset = user;
    const DnParam *param = dn_param_find(name);
    if (!param || !is_stored(param))
        return dn_fail(error, _("The file has an unknown entry, “%s”."), name);
    if (param->type == DN_PARAM_CHOICE)
        return read_choice(param, value, &preset->settings, error);
    if (param->type == DN_PARAM_FILE) {
        preset->transform_file = *value ? g_strdup(value) : NULL;
        return true;
    }
    const double number = dn_parse_number(value);
    if (!(number >= param->setting->minimum && number <= param->setting->maximum))
        return dn_fail(error, _("“%s” must be a number from %g to %g."), name,
                       param->setting->minimum, param->setting->maximum);
    /* The integers are odd sizes, so the check of the whole names this fault. */
    dn_setting_set(param->setting, &preset->settings,
                   param->type == DN_PARAM_REAL || number == floor(number) ? number : 0);
    return true;
}

bool dn_preset_parse(const void *bytes, size_t length, DnPreset *preset, GError **error)
{
    *preset = (DnPreset){dn_settings_default(), NULL};
    return dn_key_file_parse(&format, bytes, length, read_entry, preset, error) &&
           dn_status_ok(dn_settings_check(&preset->settings), error);
}

bool dn_preset_load(GFile *file, DnPreset *preset, GError **error)
{
    *preset = (DnPreset){0};
    g_autoptr(GBytes) bytes = dn_read_small_file(file, DN_KEY_FILE_MAX, error);
    return bytes &&
           dn_preset_parse(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), preset, error);
}

char *dn_preset_format(const DnPreset *preset)
{
    GString *text = dn_key_file_begin(&format);
    for (const DnParam *param = dn_params; param < dn_params + dn_param_count; param++) {
        char number[G_ASCII_DTOSTR_BUF_SIZE];
        if (!is_stored(param))
            continue;
        if (param->type == DN_PARAM_FILE)
            dn_key_file_add(text, param->name,
                            preset->transform_file ? preset->transform_file : "");
        else if (param->type == DN_PARAM_CHOICE)
            dn_key_file_add(text, param->name,
                            param->nicks[(int)dn_setting_get(param->setting, &preset->settings)]);
        else
            dn_key_file_add(text, param->name,
                            g_ascii_formatd(number, sizeof number, "%.12g",
                                            dn_setting_get(param->setting, &preset->settings)));
    }
    return g_string_free(text, FALSE);
}

DnPreset dn_preset_of(GObject *config)
{
    g_autoptr(GFile) file = dn_params_file(config, "transform-file");
    return (DnPreset){dn_params_settings(config), file ? g_file_get_parse_name(file) : NULL};
}

void dn_preset_apply(const DnPreset *preset, GObject *config, bool yielding)
{
    g_autoptr(GFile) file =
        preset->transform_file ? g_file_parse_name(preset->transform_file) : NULL;
    g_object_freeze_notify(config);
    for (const DnParam *param = dn_params; param < dn_params + dn_param_count; param++) {
        if (!is_stored(param) ||
            !g_object_class_find_property(G_OBJECT_GET_CLASS(config), param->name) ||
            (yielding && !dn_param_is_default(param, config)))
            continue;
        if (param->type == DN_PARAM_FILE)
            g_object_set(config, param->name, file, NULL);
        else if (param->type == DN_PARAM_CHOICE)
            g_object_set(config, param->name,
                         param->nicks[(int)dn_setting_get(param->setting, &preset->settings)],
                         NULL);
        else if (param->type == DN_PARAM_INTEGER)
            g_object_set(config, param->name,
                         (int)dn_setting_get(param->setting, &preset->settings), NULL);
        else
            g_object_set(config, param->name, dn_setting_get(param->setting, &preset->settings),
                         NULL);
    }
    g_object_thaw_notify(config);
}
