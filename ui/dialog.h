/* The plug-in's dialog. */
#ifndef DN_DIALOG_H
#define DN_DIALOG_H

#include <libgimp/gimp.h>

#include "core/settings.h"
#include "core/transform.h"

/* What the dialog borrows from the procedure, so that both read the arguments alike. */
typedef struct {
    DnSettings (*settings)(GObject *config);
    /* NULL, with a translated message in `error`, for a file that is not a usable transform. */
    DnTransform *(*load_transform)(GFile *file, GError **error);
} DnDialogHooks;

/* Edits `config` with a preview of `drawable`, which it never changes, and returns TRUE for OK.
 * Calls gimp_ui_init itself. */
gboolean dn_dialog_run(GimpProcedure *procedure, GimpProcedureConfig *config,
                       GimpDrawable *drawable, const DnDialogHooks *hooks);

#endif
