/* gettext for everything that runs in GIMP or GEGL. The domain is named in each call, because the
 * GEGL operation shares its process, and so the default domain, with GIMP. */
#ifndef DN_I18N_H
#define DN_I18N_H

#define GETTEXT_PACKAGE "dct2net"

#include <glib.h>
#include <glib/gi18n-lib.h>

#endif
