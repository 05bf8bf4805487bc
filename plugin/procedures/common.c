#include "plugin/procedures/common.h"

#include <signal.h>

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

DnMonitor dn_procedure_progress(const char *text)
{
    gimp_progress_init(text);
    return (DnMonitor){show_progress, NULL};
}
