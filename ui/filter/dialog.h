/* The filter's dialog. */
#ifndef DN_DIALOG_H
#define DN_DIALOG_H

#include <libgimp/gimp.h>

#include "host/settings/saved-profile.h"
#include "ui/filter/destination.h"

/* Edits `config` with a preview of `drawable`, which it never changes, and returns true for OK.
 * Calls gimp_ui_init itself. */
bool dn_dialog_run(GimpProcedure *procedure, GimpProcedureConfig *config, GimpDrawable *drawable,
                   const DnShot *shot, const DnDestinations *destinations);

#endif
