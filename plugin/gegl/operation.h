/* The GEGL operation dct2net:denoise, which GIMP offers as a non-destructive layer effect. */
#ifndef DN_GEGL_OPERATION_H
#define DN_GEGL_OPERATION_H

#include <gegl-plugin.h>

G_DECLARE_FINAL_TYPE(DnEffect, dn_effect, DN, EFFECT, GeglOperationAreaFilter)

#endif
