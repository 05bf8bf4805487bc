/* The shared settings as properties of a GEGL operation. */
#ifndef DN_GEGL_PROPERTIES_H
#define DN_GEGL_PROPERTIES_H

#include "plugin/params.h"

/* The property of dn_params[i] gets the id i + 1. */
void dn_properties_install(GObjectClass *object_class);

#endif
