/* The settings that GIMP keeps of a dialog. */
#ifndef DN_LAST_USED_H
#define DN_LAST_USED_H

#include <libgimp/gimp.h>

/* Gives the folder dialog the filter's, if that was used since. */
void dn_last_used_for_folder(GimpProcedureConfig *config);

/* The text of what GIMP's Save Settings has stored for the filter, or NULL. */
char *dn_saved_settings_as_preset(void);

#endif
