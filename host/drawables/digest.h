/* Notices an edit that the user makes while the plug-in works. A lock would prevent it, but would
 * outlast a plug-in that is killed. */
#ifndef DN_DIGEST_H
#define DN_DIGEST_H

#include <libgimp/gimp.h>
#include <stdint.h>

#include "core/base/layer.h"

/* Of the pixels in `rect`. It is 0, at no cost, where nobody can edit them: in a GIMP without
 * windows, and in an image without undo, as the file commands open them. */
uint64_t dn_drawable_digest(GimpDrawable *drawable, DnRect rect);

#endif
