/* GIMP's last-used values would carry one photograph's noise to the next. So an image remembers the
 * level and the profile that were accepted for it, and others are dropped. */
#ifndef DN_LAST_NOISE_H
#define DN_LAST_NOISE_H

#include <libgimp/gimp.h>

/* Lasts as long as the image is open, and is not saved with it. */
void dn_last_noise_remember(GimpProcedureConfig *config, GimpImage *image);

void dn_last_noise_drop_foreign(GimpProcedureConfig *config, GimpImage *image);

#endif
