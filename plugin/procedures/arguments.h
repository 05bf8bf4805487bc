/* The arguments and return values that several procedures have. */
#ifndef DN_ARGUMENTS_H
#define DN_ARGUMENTS_H

#include <libgimp/gimp.h>

#include "plugin/files/convert.h"

void dn_procedure_declare_setting(GimpProcedure *procedure, const DnParam *param);
void dn_procedure_declare_settings(GimpProcedure *procedure);

/* For the procedures that take files: a preset, by its name or its path, for the settings that are
 * left at their defaults. */
void dn_procedure_declare_preset(GimpProcedure *procedure);

/* For a procedure that is not an image's, and has files as its arguments. */
void dn_procedure_declare_run_mode(GimpProcedure *procedure);
void dn_procedure_declare_file(GimpProcedure *procedure, const char *name, const char *label,
                               const char *tooltip);
void dn_procedure_declare_quality(GimpProcedure *procedure);
void dn_procedure_declare_depth(GimpProcedure *procedure);

/* From those two. */
DnConversion dn_procedure_conversion(GObject *config, const DnRequest *request);

/* Sigma and the noise profile, as return values. */
void dn_procedure_declare_noise(GimpProcedure *procedure);
GimpValueArray *dn_procedure_return_noise(GimpProcedure *procedure, GimpPDBStatusType status,
                                          const DnProfile *profile, GError *error);

#endif
