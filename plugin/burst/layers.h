/* Which layers a burst is made of. */
#ifndef DN_BURST_LAYERS_H
#define DN_BURST_LAYERS_H

#include <libgimp/gimp.h>

/* The drawables, with each group's layers in its place, from the top of the image down. NULL if
 * they cannot be merged. */
GPtrArray *dn_burst_layers(GimpImage *image, GimpDrawable **drawables, GError **error);

#endif
