/* The plug-in's dialog. */
#ifndef DN_DIALOG_H
#define DN_DIALOG_H

#include <libgimp/gimp.h>

/* Edits `config` with a preview of `drawable`, which it never changes, and returns TRUE for OK.
 * Calls gimp_ui_init itself. */
gboolean dn_dialog_run(GimpProcedure *procedure, GimpProcedureConfig *config,
                       GimpDrawable *drawable);

/* Empties the noise-profile argument unless the dialog last accepted that profile for `image`, so
 * that last-used values do not carry one photograph's noise to another. The dialog calls this as
 * it opens; the procedure must call it for GIMP_RUN_WITH_LAST_VALS. */
void dn_dialog_drop_foreign_profile(GimpProcedureConfig *config, GimpImage *image);

#endif
