/* The shared settings as properties of a GEGL operation. */
#ifndef DN_GEGL_PROPERTIES_H
#define DN_GEGL_PROPERTIES_H

#include "host/settings/params.h"

/* The ids are 1 to this: DN_PROPERTY_SHOW makes up for `new-layer`. */
#define DN_PROPERTY_COUNT dn_param_count

void dn_properties_install(GObjectClass *object_class);

#endif
