#include "plugin/gegl/properties.h"

#include <gegl-plugin.h>

#include "host/base/i18n.h"

static const GParamFlags flags = G_PARAM_READWRITE | G_PARAM_CONSTRUCT | GEGL_PARAM_PAD_INPUT;

/* Some widgets of GIMP's generated dialog would show the mnemonic's underscore. Languages without
 * Latin letters append theirs in brackets. */
static char *without_mnemonic(const char *label)
{
    g_autoptr(GRegex) mnemonic = g_regex_new(" ?\\(_.\\)|_", 0, 0, NULL);
    return g_regex_replace_literal(mnemonic, label, -1, 0, "", 0, NULL);
}

static GParamSpec *real_spec(const DnParam *param, const char *label, const char *tooltip)
{
    /* XCF rounds a setting to a float, which may lie just under the minimum. */
    const bool rounds_under = (float)param->setting->minimum < param->setting->minimum;
    const bool wide = param->setting->maximum > 10;
    GParamSpec *spec = gegl_param_spec_double(
        param->name, label, tooltip, param->setting->minimum, param->setting->maximum,
        param->setting->default_value, param->setting->minimum, param->setting->maximum,
        wide ? 2 : 1, rounds_under ? flags | G_PARAM_LAX_VALIDATION : flags);
    gegl_param_spec_double_set_steps(GEGL_PARAM_SPEC_DOUBLE(spec), wide ? 0.1 : 0.01,
                                     wide ? 1 : 0.1);
    gegl_param_spec_double_set_digits(GEGL_PARAM_SPEC_DOUBLE(spec), 2);
    return spec;
}

/* The integers are the sides of squares, which are odd. */
static GParamSpec *integer_spec(const DnParam *param, const char *label, const char *tooltip)
{
    const int low = (int)param->setting->minimum, high = (int)param->setting->maximum;
    GParamSpec *spec = gegl_param_spec_int(param->name, label, tooltip, low, high,
                                           (int)param->setting->default_value, low, high, 1, flags);
    gegl_param_spec_int_set_steps(GEGL_PARAM_SPEC_INT(spec), 2, 4);
    return spec;
}

/* XCF stores a choice as its number, so new choices go at the end of the core's enums. */
static GParamSpec *choice_spec(const DnParam *param, const char *label, const char *tooltip)
{
    int count = 0;
    while (param->nicks[count])
        count++;
    GEnumValue *values = g_new0(GEnumValue, count + 1);
    for (int i = 0; i < count; i++)
        values[i] = (GEnumValue){i, _(param->labels[i]), param->nicks[i]};
    g_autofree char *name = g_strconcat("Dct2net-", param->name, NULL);
    /* NOLINTBEGIN(clang-analyzer-unix.Malloc): the type keeps the values for good. */
    const GType type = g_enum_register_static(name, values);
    return gegl_param_spec_enum(param->name, label, tooltip, type,
                                (int)param->setting->default_value, flags);
    /* NOLINTEND(clang-analyzer-unix.Malloc) */
}

static GParamSpec *new_spec(const DnParam *param)
{
    g_autofree char *label = without_mnemonic(
        g_str_equal(param->name, "sigma") ? _("Noise level (0 = automatic)") : _(param->label));
    const char *tooltip = _(param->tooltip);
    switch (param->type) {
    case DN_PARAM_REAL:
        return real_spec(param, label, tooltip);
    case DN_PARAM_INTEGER:
        return integer_spec(param, label, tooltip);
    case DN_PARAM_CHOICE:
        return choice_spec(param, label, tooltip);
    case DN_PARAM_BOOLEAN:
        return g_param_spec_boolean(param->name, label, tooltip, FALSE, flags);
    case DN_PARAM_TEXT:
    case DN_PARAM_FILE: /* libgimp 3.0 cannot pass GEGL's type for paths to scripts. */
        return g_param_spec_string(param->name, label, tooltip, "", flags);
    }
    g_return_val_if_reached(NULL);
}

/* GIMP's dialog shows them in the order of their ids. */
void dn_properties_install(GObjectClass *object_class)
{
    guint id = 1;
    for (const char *const *name = dn_params_shown; *name; name++) {
        DnParam param = *dn_param_find(*name);
        g_object_class_install_property(object_class, id++, new_spec(&param));
        if (g_str_equal(*name, "output")) {
            param.name = DN_PROPERTY_SHOW;
            g_object_class_install_property(object_class, id++, new_spec(&param));
        }
    }
}
