/* From the removed noise to the pixels that the job asked for. */
#ifndef DN_COMPOSE_H
#define DN_COMPOSE_H

#include "core/base/settings.h"
#include "core/base/source.h"

/* Fills `pixels` with `rect`, in the layer's layout. `removed` has a plane for each channel of the
 * source, and is not read for the mask. */
void dn_compose(const DnSource *source, const DnPlane *removed, const DnFlags *mask,
                const DnSettings *settings, DnRect rect, float *pixels);

/* The same for a rectangle that is to stay as it is. */
void dn_compose_unchanged(const DnSource *source, DnRect rect, float *pixels);

#endif
