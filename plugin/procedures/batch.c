/* plug-in-dct2net-batch: denoises a folder. */
#include "bridge/i18n.h"
#include "plugin/files/folder.h"
#include "plugin/procedures/arguments.h"
#include "plugin/procedures/common.h"
#include "ui/folder/dialog.h"

/* The other choices of `format` are numbered as DnFormat. */
enum {
    SAME_FORMAT = 0
};

static GimpPDBStatusType denoise(GimpProcedureConfig *config, DnBatchMonitor monitor,
                                 DnBatchOutcome *outcome, GError **error)
{
    g_auto(DnRequest) request = {0};
    const GimpPDBStatusType status = dn_request_read(G_OBJECT(config), &request, error);
    if (status != GIMP_PDB_SUCCESS)
        return status;
    g_autoptr(GFile) input = dn_params_file(G_OBJECT(config), "input-folder");
    g_autoptr(GFile) output = dn_params_file(G_OBJECT(config), "output-folder");
    gboolean subfolders = FALSE;
    int quality = 0;
    g_object_get(config, "subfolders", &subfolders, "quality", &quality, NULL);
    const int format = gimp_procedure_config_get_choice_id(config, "format");
    const DnFolders folders = {input, output, format == SAME_FORMAT ? NULL : &dn_formats[format],
                               subfolders};
    return dn_denoise_folder(&folders, &request, quality, monitor, outcome, error)
               ? GIMP_PDB_SUCCESS
               : GIMP_PDB_EXECUTION_ERROR;
}

/* The dialog stays open from run to run. The outcome is that of the last. */
static GimpPDBStatusType ask(GimpProcedure *procedure, GimpProcedureConfig *config,
                             DnBatchOutcome *outcome)
{
    GimpPDBStatusType status = GIMP_PDB_CANCEL;
    DnFolderDialog *dialog = dn_folder_dialog_new(procedure, config);
    while (dn_folder_dialog_ask(dialog)) {
        g_autoptr(GError) error = NULL;
        dn_batch_outcome_clear(outcome);
        *outcome = dn_batch_outcome_new();
        if (denoise(config, dn_folder_dialog_start(dialog), outcome, &error) == GIMP_PDB_SUCCESS)
            status = GIMP_PDB_SUCCESS;
        dn_folder_dialog_finish(dialog, outcome, error);
    }
    dn_folder_dialog_free(dialog);
    return status;
}

static bool show_progress(void *user, const DnBatchProgress *progress)
{
    int *const named = user;
    if (*named != progress->index)
        gimp_progress_init(progress->name);
    *named = progress->index;
    gimp_progress_update(progress->done);
    return true;
}

static GimpPDBStatusType denoise_unasked(GimpProcedureConfig *config, DnBatchOutcome *outcome,
                                         GError **error)
{
    const GimpPDBStatusType status =
        denoise(config, (DnBatchMonitor){show_progress, &(int){-1}}, outcome, error);
    if (status == GIMP_PDB_SUCCESS) {
        g_autofree char *summary = dn_batch_summary(outcome);
        gimp_message(summary);
    }
    return status;
}

static GimpValueArray *run(GimpProcedure *procedure, GimpProcedureConfig *config,
                           G_GNUC_UNUSED void *data)
{
    GimpRunMode run_mode = GIMP_RUN_NONINTERACTIVE;
    g_object_get(config, "run-mode", &run_mode, NULL);
    dn_procedure_start(procedure, run_mode);
    GError *error = NULL;
    g_auto(DnBatchOutcome) outcome = dn_batch_outcome_new();
    const GimpPDBStatusType status = run_mode == GIMP_RUN_INTERACTIVE
                                         ? ask(procedure, config, &outcome)
                                         : denoise_unasked(config, &outcome, &error);
    GimpValueArray *values = gimp_procedure_new_return_values(procedure, status, error);
    if (status == GIMP_PDB_SUCCESS) {
        g_ptr_array_add(outcome.failures, NULL);
        GIMP_VALUES_SET_INT(values, 1, outcome.denoised);
        GIMP_VALUES_SET_INT(values, 2, outcome.already_done);
        g_value_set_boxed(gimp_value_array_index(values, 3), (void *)outcome.failures->pdata);
    }
    return values;
}

static void declare_folders(GimpProcedure *procedure)
{
    dn_procedure_declare_file(
        procedure, "input-folder", _("Folder of originals"),
        _("Its JPEG, PNG, TIFF and WebP files are denoised, and are never changed"));
    dn_procedure_declare_file(
        procedure, "output-folder", _("Folder for the results"),
        _("It is made if need be. Pictures whose results are there already are skipped"));
    GimpChoice *formats = gimp_choice_new();
    gimp_choice_add(formats, "same", SAME_FORMAT, _("Same as the original"), NULL);
    for (DnFormat format = DN_FORMAT_JPEG; format < DN_FORMAT_COUNT; format++)
        gimp_choice_add(formats, dn_formats[format].nick, (int)format, dn_formats[format].label,
                        NULL);
    gimp_procedure_add_choice_argument(procedure, "format", _("Format"),
                                       _("The file format of the results"), formats, "same",
                                       G_PARAM_READWRITE);
    dn_procedure_declare_quality(procedure);
    gimp_procedure_add_boolean_argument(procedure, "subfolders", _("Include subfolders"),
                                        _("The results get the same subfolders"), FALSE,
                                        G_PARAM_READWRITE);
}

GimpProcedure *dn_batch_procedure_new(GimpPlugIn *plug_in, const char *name)
{
    GimpProcedure *procedure =
        gimp_procedure_new(plug_in, name, GIMP_PDB_PROC_TYPE_PLUGIN, run, NULL, NULL);
    gimp_procedure_set_sensitivity_mask(procedure, GIMP_PROCEDURE_SENSITIVE_ALWAYS);
    gimp_procedure_set_menu_label(procedure, _("DCT2net Denoise a _Folder..."));
    gimp_procedure_set_documentation(
        procedure, _("Denoise the pictures of one folder into another"),
        _("A result keeps the bit depth, the colour profile and the metadata of its original."),
        name);
    dn_procedure_declare_run_mode(procedure);
    declare_folders(procedure);
    dn_procedure_declare_settings(procedure);
    dn_procedure_declare_preset(procedure);
    gimp_procedure_add_menu_path(procedure, "<Image>/Filters/Enhance");
    gimp_procedure_add_int_return_value(procedure, "denoised", "Denoised",
                                        _("How many pictures were denoised"), 0, G_MAXINT, 0,
                                        G_PARAM_READWRITE);
    gimp_procedure_add_int_return_value(procedure, "already-done", "Already done",
                                        _("How many had a result already"), 0, G_MAXINT, 0,
                                        G_PARAM_READWRITE);
    gimp_procedure_add_string_array_return_value(
        procedure, "failed", "Failed", _("The names of those that failed"), G_PARAM_READWRITE);
    return procedure;
}
