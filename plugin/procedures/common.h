/* The procedures, and how a run begins. docs/scripting.md is their manual. */
#ifndef DN_PROCEDURES_COMMON_H
#define DN_PROCEDURES_COMMON_H

#include <libgimp/gimp.h>

#include "core/base/layer.h"

GimpProcedure *dn_filter_procedure_new(GimpPlugIn *plug_in, const char *name);
GimpProcedure *dn_file_procedure_new(GimpPlugIn *plug_in, const char *name);
GimpProcedure *dn_batch_procedure_new(GimpPlugIn *plug_in, const char *name);
GimpProcedure *dn_stack_procedure_new(GimpPlugIn *plug_in, const char *name);

/* Each run begins with this. */
void dn_procedure_start(GimpProcedure *procedure, GimpRunMode run_mode);

/* Starts GIMP's progress bar. */
DnMonitor dn_procedure_progress(const char *text);

#endif
