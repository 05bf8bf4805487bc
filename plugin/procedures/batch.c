/* plug-in-dct2net-batch: denoises a folder. */
#include "host/base/i18n.h"
#include "plugin/files/folder.h"
#include "plugin/files/original.h"
#include "plugin/procedures/arguments.h"
#include "plugin/procedures/common.h"
#include "ui/folder/dialog.h"

static DnFolderRules read_rules(GimpProcedureConfig *config, const DnRequest *request)
{
    gboolean subfolders = FALSE, redo = FALSE, merge_bursts = FALSE;
    g_object_get(config, "subfolders", &subfolders, "redo", &redo, "merge-bursts", &merge_bursts,
                 NULL);
    DnFolders folders = {.input = dn_params_file(G_OBJECT(config), "input-folder"),
                         .output = dn_params_file(G_OBJECT(config), "output-folder"),
                         .format = gimp_procedure_config_get_choice_id(config, "format"),
                         .subfolders = subfolders,
                         .all_formats = gimp_procedure_config_get_choice_id(config, "include")};
    for (DnFormat format = DN_FORMAT_JPEG; format < DN_FORMAT_COUNT; format++) {
        folders.cannot_load[format] = !dn_format_procedure(format, "load");
        folders.cannot_export[format] = !dn_format_procedure(format, "export");
    }
    const DnConversion conversion = dn_procedure_conversion(G_OBJECT(config), request);
    g_autofree char *asked = dn_request_describe(request);
    return (DnFolderRules){folders,
                           g_strdup_printf("%s%d %d", asked, conversion.quality, conversion.deep),
                           redo, merge_bursts};
}

static GimpPDBStatusType denoise(GimpProcedureConfig *config, DnBatchMonitor monitor,
                                 DnBatchOutcome *outcome, GError **error)
{
    g_auto(DnRequest) request = {0};
    const GimpPDBStatusType status = dn_request_read(G_OBJECT(config), &request, error);
    if (status != GIMP_PDB_SUCCESS)
        return status;
    g_auto(DnFolderRules) rules = read_rules(config, &request);
    const DnConversion conversion = dn_procedure_conversion(G_OBJECT(config), &request);
    return dn_denoise_folder(&rules, &conversion, monitor, outcome, error)
               ? GIMP_PDB_SUCCESS
               : GIMP_PDB_EXECUTION_ERROR;
}

static bool is_wanted(void *cancellable, G_GNUC_UNUSED const DnBatchProgress *progress)
{
    return !g_cancellable_is_cancelled(cancellable);
}

static void survey(GTask *task, G_GNUC_UNUSED void *config, void *rules, GCancellable *cancellable)
{
    g_autoptr(DnBatchOutcome) outcome = g_new(DnBatchOutcome, 1);
    *outcome = dn_batch_outcome_new();
    GError *error = NULL;
    g_autoptr(GPtrArray) listed = dn_plan_folder(
        rules, cancellable, (DnBatchMonitor){is_wanted, cancellable}, outcome, &error);
    if (listed)
        g_task_return_pointer(task, g_steal_pointer(&outcome),
                              (GDestroyNotify)dn_batch_outcome_free);
    else
        g_task_return_error(task, error);
}

static void free_rules(void *rules)
{
    dn_folder_rules_clear(rules);
    g_free(rules);
}

/* A whole disk may take minutes to list. */
static void start_survey(GimpProcedureConfig *config, GTask *task)
{
    g_auto(DnRequest) request = {0};
    GError *error = NULL;
    if (dn_request_read(G_OBJECT(config), &request, &error) != GIMP_PDB_SUCCESS) {
        g_task_return_error(task, error);
        return;
    }
    const DnFolderRules rules = read_rules(config, &request);
    g_task_set_task_data(task, g_memdup2(&rules, sizeof rules), free_rules);
    g_task_run_in_thread(task, survey);
}

static GimpDrawable *open_picture(GFile *file, GError **error)
{
    g_auto(DnOriginal) original = {0};
    g_auto(DnPage) page = {0};
    if (!dn_original_open(&original, file, error) || !dn_original_load(&original, 0, &page, error))
        return NULL;
    dn_page_turn_upright(&page);
    GimpDrawable *const layer = GIMP_DRAWABLE(dn_page_layer(&page));
    page.image = NULL;
    return layer;
}

/* The dialog stays open from run to run. The outcome is that of the last. */
static GimpPDBStatusType ask(GimpProcedure *procedure, GimpProcedureConfig *config,
                             DnBatchOutcome *outcome)
{
    GimpPDBStatusType status = GIMP_PDB_CANCEL;
    DnFolderDialog *dialog = dn_folder_dialog_new(procedure, config, start_survey, open_picture);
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
    if (progress->count == 0)
        return true;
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

static char **failed_names(const DnBatchOutcome *outcome)
{
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    for (guint i = 0; i < outcome->items->len; i++) {
        const DnBatchItem *const item = outcome->items->pdata[i];
        if (item->state == DN_BATCH_FAILED)
            g_strv_builder_add(names, item->name);
    }
    return g_strv_builder_end(names);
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
        GIMP_VALUES_SET_INT(values, 1, dn_batch_count(&outcome, DN_BATCH_DENOISED));
        GIMP_VALUES_SET_INT(values, 2, dn_batch_count(&outcome, DN_BATCH_ALREADY_DONE));
        g_value_take_boxed(gimp_value_array_index(values, 3), (void *)failed_names(&outcome));
    }
    return values;
}

static void declare_folders(GimpProcedure *procedure)
{
    dn_procedure_declare_file(procedure, "input-folder", _("Folder of originals"),
                              _("Its pictures are denoised, and are never changed"));
    dn_procedure_declare_file(
        procedure, "output-folder", _("Folder for the results"),
        _("It is made if need be. Pictures whose results are there already are skipped"));
    GimpChoice *formats = gimp_choice_new();
    gimp_choice_add(formats, "same", DN_FORMAT_UNLISTED, _("Same as the original"), NULL);
    for (DnFormat format = DN_FORMAT_JPEG; format <= DN_FORMAT_LAST_OFFERED; format++)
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

static void declare_which_pictures(GimpProcedure *procedure)
{
    GimpChoice *const kinds = gimp_choice_new();
    gimp_choice_add(kinds, "common", false, _("JPEG, PNG, TIFF and WebP"), NULL);
    gimp_choice_add(kinds, "all", true, _("Also HEIC, AVIF, JPEG XL, OpenEXR and FITS"), NULL);
    gimp_procedure_add_choice_argument(procedure, "include", _("Pictures to denoise"),
                                       _("Those of other formats are left, and named"), kinds,
                                       "all", G_PARAM_READWRITE);
    gimp_procedure_add_boolean_argument(procedure, "redo", _("Redo results that are out of date"),
                                        _("Remakes those whose settings or original have changed. "
                                          "One that you have edited is kept"),
                                        FALSE, G_PARAM_READWRITE);
    gimp_procedure_add_boolean_argument(procedure, "merge-bursts", _("Merge bursts"),
                                        _("Frames of one scene that were taken within seconds give "
                                          "one result, under the name of the sharpest"),
                                        FALSE, G_PARAM_READWRITE);
}

GimpProcedure *dn_batch_procedure_new(GimpPlugIn *plug_in, const char *name)
{
    GimpProcedure *procedure =
        gimp_procedure_new(plug_in, name, GIMP_PDB_PROC_TYPE_PLUGIN, run, NULL, NULL);
    gimp_procedure_set_sensitivity_mask(procedure, GIMP_PROCEDURE_SENSITIVE_ALWAYS);
    gimp_procedure_set_menu_label(procedure, _("DCT2net Process a _Folder..."));
    gimp_procedure_set_documentation(
        procedure, _("Denoise the pictures of one folder into another"),
        _("A result keeps the bit depth, the colour profile and the metadata of its original."),
        name);
    dn_procedure_declare_run_mode(procedure);
    declare_folders(procedure);
    dn_procedure_declare_settings(procedure);
    dn_procedure_declare_preset(procedure);
    dn_procedure_declare_depth(procedure);
    declare_which_pictures(procedure);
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
