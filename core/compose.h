/* From a tile's stages to the pixels that the job asked for. */
#ifndef DN_COMPOSE_H
#define DN_COMPOSE_H

#include "core/tile.h"

/* Fills `pixels` with the tile's rectangle, in the layer's layout. */
void dn_compose(const DnTile *tile, const DnPlan *plan, float *pixels);

#endif
