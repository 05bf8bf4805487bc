/* plug-in-dct2net-file: denoises one picture file into another. */
#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "plugin/files/draft.h"
#include "plugin/files/listing.h"
#include "plugin/procedures/arguments.h"
#include "plugin/procedures/common.h"

/* The file that a link leads to is the one to replace. */
static GFile *through_links(GFile *file)
{
    const int most_links = 16;
    g_autoptr(GFile) target = g_object_ref(file);
    for (int i = 0; i < most_links; i++) {
        g_autofree char *name = g_file_read_link(g_file_peek_path(target), NULL);
        g_autoptr(GFile) folder = g_file_get_parent(target);
        if (!name || !folder)
            break;
        g_object_unref(target);
        target = g_file_resolve_relative_path(folder, name);
    }
    return g_steal_pointer(&target);
}

static void mention_losses(GFile *original, DnParts lost)
{
    g_autofree char *file = g_file_get_parse_name(original);
    g_autofree char *names = dn_parts_names(lost);
    g_autofree char *sentence = g_strdup_printf(_("Left out: %s."), names);
    g_autofree char *message = g_strdup_printf("%s: %s", file, sentence);
    gimp_message(message);
}

static bool convert(GObject *config, const DnRequest *request, DnProfile *profile, GError **error)
{
    g_autoptr(GFile) original = dn_params_file(config, "input-file");
    g_autoptr(GFile) named = dn_params_file(config, "output-file");
    if (!original || !named)
        return dn_fail(error, "%s", _("Name a file to denoise, and a file for the result."));
    if (!g_file_peek_path(named))
        return dn_fail(error, "%s", _("Only files on this computer can be denoised."));
    g_autoptr(GFile) result = through_links(named);
    g_autoptr(GFile) folder = g_file_get_parent(result);
    if (!folder || g_file_query_file_type(folder, 0, NULL) != G_FILE_TYPE_DIRECTORY)
        return dn_fail(error, "%s", _("The folder for the result does not exist."));
    const GFileType type = g_file_query_file_type(result, 0, NULL);
    if (type != G_FILE_TYPE_UNKNOWN && type != G_FILE_TYPE_REGULAR)
        return dn_fail(error, "%s", _("Something that is not a file has the result's name."));

    g_autoptr(GFile) draft = dn_draft_for(named, folder);
    DnConversion conversion = dn_procedure_conversion(config, request);
    conversion.in_place = dn_same_file(original, result);
    conversion.monitor = dn_procedure_progress(_("Removing noise"));
    DnConverted converted;
    const gint64 started = g_get_real_time();
    if (!dn_convert(&conversion, &original, 1, draft, &converted, error) ||
        !dn_draft_move(draft, result, error))
        return false;
    dn_drafts_remove(named, folder, started);
    if (converted.lost)
        mention_losses(original, converted.lost);
    *profile = converted.profile;
    return true;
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
    dn_procedure_declare_depth(procedure);
    dn_procedure_declare_noise(procedure);
    return procedure;
}
