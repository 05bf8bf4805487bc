#include "plugin/request.h"

#include "bridge/i18n.h"
#include "bridge/library.h"
#include "bridge/preset.h"
#include "bridge/small-files.h"
#include "plugin/procedures.h"

static void add_choice(GimpProcedure *procedure, const DnParam *param)
{
    GimpChoice *choice = gimp_choice_new();
    for (int i = 0; param->nicks[i]; i++)
        gimp_choice_add(choice, param->nicks[i], i, _(param->labels[i]), NULL);
    gimp_procedure_add_choice_argument(procedure, param->name, _(param->label), _(param->tooltip),
                                       choice, param->nicks[(int)param->setting->default_value],
                                       G_PARAM_READWRITE);
}

static void add_argument(GimpProcedure *procedure, const DnParam *param)
{
    const char *name = param->name, *label = _(param->label), *tooltip = _(param->tooltip);
    const GParamFlags flags = G_PARAM_READWRITE;
    switch (param->type) {
    case DN_PARAM_REAL:
        gimp_procedure_add_double_argument(procedure, name, label, tooltip, param->setting->minimum,
                                           param->setting->maximum, param->setting->default_value,
                                           flags);
        break;
    case DN_PARAM_INTEGER:
        gimp_procedure_add_int_argument(procedure, name, label, tooltip,
                                        (int)param->setting->minimum, (int)param->setting->maximum,
                                        (int)param->setting->default_value, flags);
        break;
    case DN_PARAM_CHOICE:
        add_choice(procedure, param);
        break;
    case DN_PARAM_BOOLEAN:
        gimp_procedure_add_boolean_argument(procedure, name, label, tooltip, FALSE, flags);
        break;
    case DN_PARAM_TEXT:
        gimp_procedure_add_string_argument(procedure, name, label, tooltip, "", flags);
        break;
    case DN_PARAM_FILE:
        dn_procedure_declare_file(procedure, name, label, tooltip);
        break;
    }
}

void dn_request_declare(GimpProcedure *procedure)
{
    for (size_t i = 0; i < dn_param_count; i++)
        add_argument(procedure, &dn_params[i]);
}

void dn_request_declare_preset(GimpProcedure *procedure)
{
    gimp_procedure_add_string_argument(procedure, "preset", _("Preset"),
                                       _("The name of a saved preset, or the path of its file. It "
                                         "gives the settings that are left at their defaults"),
                                       "", G_PARAM_READWRITE | GIMP_PARAM_DONT_SERIALIZE);
}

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

void dn_request_clear(DnRequest *request)
{
    g_clear_pointer(&request->profile_text, g_free);
    g_clear_pointer(&request->transform, dn_transform_free);
}
