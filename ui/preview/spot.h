/* Where the preview opens. */
#ifndef DN_SPOT_H
#define DN_SPOT_H

#include "host/drawables/drawable.h"

/* A small selected area with both edges and flat parts: there one sees at once whether noise goes
 * and detail stays. It reads a fixed number of samples, on a background thread. */
DnRect dn_spot_find(const DnDrawable *source);

#endif
