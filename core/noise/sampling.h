/* Blocks from all over a layer: the evidence for its noise. */
#ifndef DN_SAMPLING_H
#define DN_SAMPLING_H

#include "core/noise/block.h"

/* Blocks that hold a hole are left out. */
typedef struct {
    int colours;
    DnEncoding encoding;
    int count;
    DnBlock *blocks;
    int *cells;        /* Where each block lies in the noise's map, which has... */
    int columns, rows; /* ...this grid over the area. */
    float highlights;  /* The light that the brightest tenth of the blocks reach. */
    /* The light that noise reaches in a typical block, if it also reaches down to black; else 0. */
    float floor;
    /* In R, G and B: the sum of the blocks, and of the steps from one to the next. */
    float values[DN_CHANNELS], detail[DN_CHANNELS];
} DnSampling;

/* A large area is sampled: a few megapixels in squares, read from top to bottom. Release the
 * sampling whatever this returns. */
DnStatus dn_sampling(const DnLayer *layer, DnRect area, DnEncoding encoding, DnMonitor monitor,
                     DnSampling *sampling);

/* The same in an encoding that suits the picture. It is pushed or pulled if it is far from a usual
 * exposure, and its luma leaves out channels that are dark and hold little detail. */
DnStatus dn_sampling_adapted(const DnLayer *layer, DnRect area, DnMonitor monitor,
                             DnSampling *sampling);

void dn_sampling_release(DnSampling *sampling);

#endif
