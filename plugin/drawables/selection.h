/* The image's selection over a drawable, where the core's threads can read it. */
#ifndef DN_SELECTION_H
#define DN_SELECTION_H

#include <libgimp/gimp.h>

#include "core/base/layer.h"

/* It takes a byte for each pixel near the selection's outline, and next to nothing elsewhere. */
typedef struct DnSelectionCopy DnSelectionCopy;

/* NULL when memory is short. */
DnSelectionCopy *dn_selection_copy(GimpDrawable *drawable);
void dn_selection_free(DnSelectionCopy *copy);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DnSelectionCopy, dn_selection_free)

/* A DnReadFn, for any thread. */
bool dn_selection_read(void *copy, DnRect rect, float *selected);

#endif
