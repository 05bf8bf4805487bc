/* The shared settings as properties of a GEGL operation. */
#ifndef DN_GEGL_PROPERTIES_H
#define DN_GEGL_PROPERTIES_H

#include "bridge/params.h"

/* GIMP leaves a property named "output" out of the dialog that it generates, taking it for the pad.
 * So the dialog has this twin, which counts while "output" is at its default. */
#define DN_PROPERTY_SHOW "show"

/* The ids are 1 to this: the twin makes up for `new-layer`. */
#define DN_PROPERTY_COUNT dn_param_count

void dn_properties_install(GObjectClass *object_class);

#endif
