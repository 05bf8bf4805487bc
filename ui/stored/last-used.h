/* The settings that GIMP keeps from a dialog's last use. */
#ifndef DN_LAST_USED_H
#define DN_LAST_USED_H

#include <libgimp/gimp.h>

/* Gives the folder dialog the filter's, if that was used since, and includes all formats unless the
 * user has chosen otherwise. */
void dn_last_used_for_folder(GimpProcedureConfig *config);

#endif
