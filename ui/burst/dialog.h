/* The dialog of plug-in-dct2net-stack. */
#ifndef DN_BURST_DIALOG_H
#define DN_BURST_DIALOG_H

#include <libgimp/gimp.h>
#include <stdbool.h>

/* Edits `config`, and removes the `layers` that the user unticks. False for Cancel. */
bool dn_burst_dialog_run(GimpProcedure *procedure, GimpProcedureConfig *config, GPtrArray *layers);

#endif
