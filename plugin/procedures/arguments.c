#include "plugin/procedures/arguments.h"

#include "host/base/i18n.h"
#include "host/settings/params.h"

static void add_choice(GimpProcedure *procedure, const DnParam *param)
{
    GimpChoice *choice = gimp_choice_new();
    for (int i = 0; param->nicks[i]; i++)
        gimp_choice_add(choice, param->nicks[i], i, _(param->labels[i]), NULL);
    gimp_procedure_add_choice_argument(procedure, param->name, _(param->label), _(param->tooltip),
                                       choice, param->nicks[(int)param->setting->default_value],
                                       G_PARAM_READWRITE);
}

void dn_procedure_declare_setting(GimpProcedure *procedure, const DnParam *param)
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

void dn_procedure_declare_settings(GimpProcedure *procedure)
{
    for (size_t i = 0; i < dn_param_count; i++)
        dn_procedure_declare_setting(procedure, &dn_params[i]);
}

void dn_procedure_declare_preset(GimpProcedure *procedure)
{
    gimp_procedure_add_string_argument(
        procedure, "preset", _("Preset"),
        _("The name of a saved or a bundled preset, or the path of its file. It "
          "gives the settings that are left at their defaults"),
        "", G_PARAM_READWRITE | GIMP_PARAM_DONT_SERIALIZE);
}

void dn_procedure_declare_run_mode(GimpProcedure *procedure)
{
    gimp_procedure_add_enum_argument(procedure, "run-mode", "Run mode", "The run mode",
                                     GIMP_TYPE_RUN_MODE, GIMP_RUN_NONINTERACTIVE,
                                     G_PARAM_READWRITE);
}

void dn_procedure_declare_file(GimpProcedure *procedure, const char *name, const char *label,
                               const char *tooltip)
{
    /* Under any other action, GIMP drops a missing file or calls it "out of range". */
    gimp_procedure_add_file_argument(procedure, name, label, tooltip, GIMP_FILE_CHOOSER_ACTION_ANY,
                                     TRUE, NULL, G_PARAM_READWRITE);
}

void dn_procedure_declare_quality(GimpProcedure *procedure)
{
    gimp_procedure_add_int_argument(procedure, "quality", _("Quality"),
                                    _("The quality of JPEG, WebP, AVIF, HEIC and JPEG XL results"),
                                    1, 100, 95, G_PARAM_READWRITE);
}

void dn_procedure_declare_depth(GimpProcedure *procedure)
{
    GimpChoice *const depths = gimp_choice_new();
    gimp_choice_add(depths, "same", false, _("Same as the original"), NULL);
    gimp_choice_add(depths, "16", true, _("16 bits, or as many as the format holds"), NULL);
    gimp_procedure_add_choice_argument(
        procedure, "depth", _("Bit depth"),
        _("Denoising leaves smoother tones than 8 bits can hold. More bits keep them for editing"),
        depths, "same", G_PARAM_READWRITE);
}

DnConversion dn_procedure_conversion(GObject *config, const DnRequest *request)
{
    DnConversion conversion = {
        .request = request,
        .deep = gimp_procedure_config_get_choice_id(GIMP_PROCEDURE_CONFIG(config), "depth"),
    };
    g_object_get(config, "quality", &conversion.quality, NULL);
    return conversion;
}

void dn_procedure_declare_noise(GimpProcedure *procedure)
{
    gimp_procedure_add_double_return_value(procedure, "sigma", _("Noise level"),
                                           _("The noise level that was used, in levels out of 255"),
                                           0, G_MAXDOUBLE, 0, G_PARAM_READWRITE);
    gimp_procedure_add_string_return_value(
        procedure, "noise-profile", _("Noise profile"),
        _("The noise profile that was used, as text that a later call accepts"), "",
        G_PARAM_READWRITE);
}

GimpValueArray *dn_procedure_return_noise(GimpProcedure *procedure, GimpPDBStatusType status,
                                          const DnProfile *profile, GError *error)
{
    GimpValueArray *values = gimp_procedure_new_return_values(procedure, status, error);
    if (status == GIMP_PDB_SUCCESS) {
        char text[DN_PROFILE_TEXT_MAX + 1];
        dn_profile_format(profile, text);
        GIMP_VALUES_SET_DOUBLE(values, 1, profile->sigma);
        GIMP_VALUES_SET_STRING(values, 2, text);
    }
    return values;
}
