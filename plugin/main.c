/* Declares the plug-in and its one procedure to GIMP. */
#include <libgimp/gimp.h>

#include "bridge/i18n.h"
#include "bridge/params.h"
#include "plugin/run.h"

#define PROCEDURE_NAME "plug-in-dct2net"

G_DECLARE_FINAL_TYPE(DnPlugIn, dn_plug_in, DN, PLUG_IN, GimpPlugIn)

struct _DnPlugIn {
    GimpPlugIn parent;
};

G_DEFINE_TYPE(DnPlugIn, dn_plug_in, GIMP_TYPE_PLUG_IN)

static void add_choice(GimpProcedure *procedure, const DnParam *param)
{
    GimpChoice *choice = gimp_choice_new();
    for (int i = 0; param->nicks[i]; i++)
        gimp_choice_add(choice, param->nicks[i], i, _(param->labels[i]), NULL);
    gimp_procedure_add_choice_argument(procedure, param->name, _(param->label), _(param->tooltip),
                                       choice, param->nicks[(int)dn_param_default(param)],
                                       G_PARAM_READWRITE);
}

static void add_argument(GimpProcedure *procedure, const DnParam *param)
{
    const char *name = param->name, *label = _(param->label), *tooltip = _(param->tooltip);
    const GParamFlags flags = G_PARAM_READWRITE;
    switch (param->type) {
    case DN_PARAM_REAL:
        gimp_procedure_add_double_argument(procedure, name, label, tooltip, param->minimum,
                                           param->maximum, dn_param_default(param), flags);
        break;
    case DN_PARAM_INTEGER:
        gimp_procedure_add_int_argument(procedure, name, label, tooltip, (int)param->minimum,
                                        (int)param->maximum, (int)dn_param_default(param), flags);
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
        /* Under ACTION_OPEN, GIMP drops a missing file or calls it "out of range". */
        gimp_procedure_add_file_argument(procedure, name, label, tooltip,
                                         GIMP_FILE_CHOOSER_ACTION_ANY, TRUE, NULL, flags);
        break;
    }
}

static GimpProcedure *create_procedure(GimpPlugIn *plug_in, const char *name)
{
    if (g_strcmp0(name, PROCEDURE_NAME) != 0)
        return NULL;
    GimpProcedure *procedure =
        gimp_image_procedure_new(plug_in, name, GIMP_PDB_PROC_TYPE_PLUGIN, dn_run, NULL, NULL);
    gimp_procedure_set_image_types(procedure, "RGB*, GRAY*");
    gimp_procedure_set_sensitivity_mask(procedure, GIMP_PROCEDURE_SENSITIVE_DRAWABLE |
                                                       GIMP_PROCEDURE_SENSITIVE_DRAWABLES);
    gimp_procedure_set_menu_label(procedure, _("DCT2net Denoise..."));
    gimp_procedure_add_menu_path(procedure, "<Image>/Filters/Enhance");
    gimp_procedure_set_documentation(
        procedure, _("Remove noise from a photograph"),
        _("Measures the noise of each layer and removes it within the selection, with a learned "
          "transform (DCT2net) near edges and a sliding DCT elsewhere. With several layers, the "
          "returned values are those of the first."),
        name);
    gimp_procedure_set_attribution(procedure, "DCT2net for GIMP", "GPL-3.0-or-later", "2026");

    for (size_t i = 0; i < dn_param_count; i++)
        add_argument(procedure, &dn_params[i]);
    gimp_procedure_add_double_return_value(procedure, "sigma", _("Noise level"),
                                           _("The noise level that was used, in levels out of 255"),
                                           0, G_MAXDOUBLE, 0, G_PARAM_READWRITE);
    gimp_procedure_add_string_return_value(
        procedure, "noise-profile", _("Noise profile"),
        _("The noise profile that was used, as text that a later call accepts"), "",
        G_PARAM_READWRITE);
    return procedure;
}

static GList *query_procedures(G_GNUC_UNUSED GimpPlugIn *plug_in)
{
    return g_list_append(NULL, g_strdup(PROCEDURE_NAME));
}

static void dn_plug_in_class_init(DnPlugInClass *klass)
{
    GIMP_PLUG_IN_CLASS(klass)->query_procedures = query_procedures;
    GIMP_PLUG_IN_CLASS(klass)->create_procedure = create_procedure;
}

static void dn_plug_in_init(G_GNUC_UNUSED DnPlugIn *plug_in)
{
}

GIMP_MAIN(dn_plug_in_get_type())
