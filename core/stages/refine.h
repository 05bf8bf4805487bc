/* The learned second stage. It says what to put back of what the hybrid removed, and what more to
 * take. */
#ifndef DN_REFINE_H
#define DN_REFINE_H

#include "core/models/graph.h"
#include "core/stages/refine_features.h"

/* How far beyond what is refined the input's planes are read. */
int dn_refine_reach(const DnGraph *network);

/* Sets the correction to add to the removed noise, in `rect` at least. The network has to take
 * DN_REFINER_INPUTS, and to give each channel's DN_GROUP_PIXELS. */
DnStatus dn_refine(const DnGraph *network, const DnRefineInput *input, DnRect rect,
                   DnPlane *correction, DnScratch scratch);

#endif
