#include "plugin/run.h"

#include <signal.h>

#include "bridge/params.h"
#include "plugin/apply.h"
#include "ui/dialog.h"

G_DEFINE_AUTOPTR_CLEANUP_FUNC(DnTransform, dn_transform_free)

static GimpPDBStatusType ask(GimpProcedure *procedure, GimpImage *image, GimpDrawable **drawables,
                             GimpProcedureConfig *config, GError **error)
{
    /* Refuse before the user spends time on the settings. A locked layer passes, as it can still
     * be denoised onto a new one. */
    g_autoptr(DnTargets) targets = dn_targets_new(image, drawables, true, NULL);
    if (!targets)
        targets = dn_targets_new(image, drawables, false, error);
    if (!targets)
        return GIMP_PDB_EXECUTION_ERROR;

    for (size_t i = 0; i < targets->count; i++)
        if (dn_target_is_selected(&targets->items[i]))
            return dn_dialog_run(procedure, config, targets->items[i].source) ? GIMP_PDB_SUCCESS
                                                                              : GIMP_PDB_CANCEL;
    g_autofree char *message = dn_target_unselected_message(&targets->items[0]);
    g_set_error_literal(error, GIMP_PLUG_IN_ERROR, 0, message);
    return GIMP_PDB_EXECUTION_ERROR;
}

/* Script-Fu has no way to pass "no file" but an empty name. */
static bool names_a_file(GFile *file)
{
    g_autofree char *uri = file ? g_file_get_uri(file) : NULL;
    return uri && *uri;
}

static bool check_profile_text(const char *text, GError **error)
{
    DnProfile profile;
    return !text || !*text || dn_status_ok(dn_profile_parse(text, &profile), error);
}

static void mention_unselected(const DnTargets *targets)
{
    for (size_t i = 0; i < targets->count; i++) {
        if (!dn_target_is_selected(&targets->items[i])) {
            g_autofree char *message = dn_target_unselected_message(&targets->items[i]);
            gimp_message(message);
        }
    }
}

static GimpPDBStatusType denoise(GimpImage *image, GimpDrawable **drawables, GObject *config,
                                 DnProfile *profile, GError **error)
{
    g_autofree char *profile_text = NULL;
    g_autoptr(GFile) file = NULL;
    gboolean new_layer = FALSE;
    g_object_get(config, "noise-profile", &profile_text, "transform-file", &file, "new-layer",
                 &new_layer, NULL);
    const DnSettings settings = dn_params_settings(config);
    if (!dn_status_ok(dn_settings_check(&settings), error) ||
        !check_profile_text(profile_text, error))
        return GIMP_PDB_CALLING_ERROR;
    g_autoptr(DnTransform) transform = NULL;
    if (names_a_file(file)) {
        transform = dn_params_load_transform(file, error);
        if (!transform)
            return GIMP_PDB_EXECUTION_ERROR;
    }

    const DnRequest request = {settings, profile_text, transform};
    g_autoptr(DnTargets) targets = dn_targets_new(image, drawables, new_layer, error);
    if (!targets || !dn_apply(targets, &request, profile, error))
        return GIMP_PDB_EXECUTION_ERROR;
    mention_unselected(targets);
    return GIMP_PDB_SUCCESS;
}

/* Only GEGL's buffers are used. Loading its operations, and the libraries behind them, takes as
 * long as denoising a megapixel, so it is given nowhere to look for them. */
static void start_gegl(void)
{
    g_setenv("GEGL_PATH", "", TRUE);
    gegl_init(NULL, NULL);
}

/* libgimp answers these with exit(), which hangs for ever if the signal came inside malloc().
 * There is nothing to clean up: GIMP discards the shadow buffers of a plug-in that dies. */
static void let_signals_end_the_process(void)
{
    signal(SIGINT, SIG_DFL);
    signal(SIGTERM, SIG_DFL);
#ifdef SIGHUP
    signal(SIGHUP, SIG_DFL);
#endif
}

GimpValueArray *dn_run(GimpProcedure *procedure, GimpRunMode run_mode, GimpImage *image,
                       GimpDrawable **drawables, GimpProcedureConfig *config,
                       G_GNUC_UNUSED void *data)
{
    /* A failed call into GIMP becomes this procedure's error, and is not shown a second time. */
    gimp_plug_in_set_pdb_error_handler(gimp_procedure_get_plug_in(procedure),
                                       GIMP_PDB_ERROR_HANDLER_PLUGIN);
    let_signals_end_the_process();
    GError *error = NULL;
    GimpPDBStatusType status = GIMP_PDB_SUCCESS;
    if (run_mode == GIMP_RUN_INTERACTIVE)
        status = ask(procedure, image, drawables, config, &error);
    else
        start_gegl();
    if (run_mode == GIMP_RUN_WITH_LAST_VALS)
        dn_dialog_drop_foreign_profile(config, image);
    DnProfile profile = {0};
    if (status == GIMP_PDB_SUCCESS)
        status = denoise(image, drawables, G_OBJECT(config), &profile, &error);

    GimpValueArray *values = gimp_procedure_new_return_values(procedure, status, error);
    if (status == GIMP_PDB_SUCCESS) {
        char text[DN_PROFILE_TEXT_MAX + 1];
        dn_profile_format(&profile, text);
        GIMP_VALUES_SET_DOUBLE(values, 1, profile.sigma);
        GIMP_VALUES_SET_STRING(values, 2, text);
    }
    return values;
}
