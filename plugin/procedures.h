/* The procedures, and what they share. docs/scripting.md is their manual. */
#ifndef DN_PROCEDURES_H
#define DN_PROCEDURES_H

#include <libgimp/gimp.h>

#include "core/base/layer.h"
#include "core/noise/profile.h"

GimpProcedure *dn_filter_procedure_new(GimpPlugIn *plug_in, const char *name);
GimpProcedure *dn_file_procedure_new(GimpPlugIn *plug_in, const char *name);
GimpProcedure *dn_batch_procedure_new(GimpPlugIn *plug_in, const char *name);

/* Each run begins with this. */
void dn_procedure_start(GimpProcedure *procedure, GimpRunMode run_mode);

/* Starts GIMP's progress bar. */
DnMonitor dn_procedure_progress(void);

/* For a procedure that is not an image's, and has files as its arguments. */
void dn_procedure_declare_run_mode(GimpProcedure *procedure);
void dn_procedure_declare_file(GimpProcedure *procedure, const char *name, const char *label,
                               const char *tooltip);
void dn_procedure_declare_quality(GimpProcedure *procedure);

/* Sigma and the noise profile, as return values. */
void dn_procedure_declare_noise(GimpProcedure *procedure);
GimpValueArray *dn_procedure_return_noise(GimpProcedure *procedure, GimpPDBStatusType status,
                                          const DnProfile *profile, GError *error);

#endif
