/* What happens when GIMP calls the procedure. */
#ifndef DN_RUN_H
#define DN_RUN_H

#include <libgimp/gimp.h>

/* A GimpRunImageFunc. */
GimpValueArray *dn_run(GimpProcedure *procedure, GimpRunMode run_mode, GimpImage *image,
                       GimpDrawable **drawables, GimpProcedureConfig *config, void *data);

#endif
