/* plug-in-dct2net-file: denoises one picture file into another. */
#include "bridge/i18n.h"
#include "bridge/small-files.h"
#include "plugin/files/convert.h"
#include "plugin/procedures/arguments.h"
#include "plugin/procedures/common.h"

static bool convert(GObject *config, const DnRequest *request, DnProfile *profile, GError **error)
{
    g_autoptr(GFile) original = dn_params_file(config, "input-file");
    g_autoptr(GFile) result = dn_params_file(config, "output-file");
    g_autoptr(GFile) folder = result ? g_file_get_parent(result) : NULL;
    if (!original || !folder)
        return dn_fail(error, "%s", _("Name a file to denoise, and a file for the result."));
    if (!g_file_peek_path(folder))
        return dn_fail(error, "%s", _("Only files on this computer can be denoised."));
    if (g_file_query_file_type(folder, G_FILE_QUERY_INFO_NONE, NULL) != G_FILE_TYPE_DIRECTORY)
        return dn_fail(error, "%s", _("The folder for the result does not exist."));

    g_autofree char *name = g_file_get_basename(result);
    g_autofree char *hidden = g_strconcat(".draft-", name, NULL);
    g_autoptr(GFile) draft = g_file_get_child(folder, hidden);
    DnConversion conversion = {.request = request, .monitor = dn_procedure_progress()};
    g_object_get(config, "quality", &conversion.quality, NULL);
    return dn_convert(&conversion, original, draft, profile, error) &&
           dn_move_into_place(draft, result, error);
}

static GimpValueArray *run(GimpProcedure *procedure, GimpProcedureConfig *config,
                           G_GNUC_UNUSED void *data)
{
    dn_procedure_start(procedure, GIMP_RUN_NONINTERACTIVE);
    GError *error = NULL;
    DnProfile profile = {0};
    g_auto(DnRequest) request = {0};
    GimpPDBStatusType status = dn_request_read(G_OBJECT(config), &request, &error);
    if (status == GIMP_PDB_SUCCESS && !convert(G_OBJECT(config), &request, &profile, &error))
        status = GIMP_PDB_EXECUTION_ERROR;
    return dn_procedure_return_noise(procedure, status, &profile, error);
}

GimpProcedure *dn_file_procedure_new(GimpPlugIn *plug_in, const char *name)
{
    GimpProcedure *procedure =
        gimp_procedure_new(plug_in, name, GIMP_PDB_PROC_TYPE_PLUGIN, run, NULL, NULL);
    gimp_procedure_set_documentation(
        procedure, _("Denoise one picture file into another"),
        _("A result keeps the bit depth, the colour profile and the metadata of its original."),
        name);
    dn_procedure_declare_run_mode(procedure);
    dn_procedure_declare_file(procedure, "input-file", _("Original"), NULL);
    dn_procedure_declare_file(procedure, "output-file", _("Result"), NULL);
    dn_procedure_declare_quality(procedure);
    dn_procedure_declare_settings(procedure);
    dn_procedure_declare_preset(procedure);
    dn_procedure_declare_noise(procedure);
    return procedure;
}
