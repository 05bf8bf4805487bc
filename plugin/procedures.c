#include "plugin/procedures.h"

#include <signal.h>

#include "bridge/i18n.h"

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

void dn_procedure_start(GimpProcedure *procedure, GimpRunMode run_mode)
{
    /* A failed call into GIMP becomes this procedure's error, and is not shown a second time. */
    gimp_plug_in_set_pdb_error_handler(gimp_procedure_get_plug_in(procedure),
                                       GIMP_PDB_ERROR_HANDLER_PLUGIN);
    let_signals_end_the_process();
    /* A dialog starts GEGL itself. */
    if (run_mode != GIMP_RUN_INTERACTIVE)
        start_gegl();
}

/* Cancel on GIMP's bar ends the process. */
static bool show_progress(G_GNUC_UNUSED void *user, double done)
{
    gimp_progress_update(done);
    return true;
}

DnMonitor dn_procedure_progress(void)
{
    gimp_progress_init(_("Removing noise"));
    return (DnMonitor){show_progress, NULL};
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
                                    _("The quality of JPEG and WebP results"), 1, 100, 95,
                                    G_PARAM_READWRITE);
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
