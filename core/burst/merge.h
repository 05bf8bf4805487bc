/* Merges one tile of a burst. */
#ifndef DN_BURST_MERGE_H
#define DN_BURST_MERGE_H

#include "core/base/team.h"
#include "core/burst/patches.h"

enum {
    DN_MERGE_PIXEL_BYTES = 150, /* What a thread takes, for each pixel of its tile. */
};

/* Sums over the patches that were merged. */
typedef struct {
    double patches;
    double shares[DN_FRAMES_MAX];
    double variance;                  /* That is left, over a frame's. */
    double by_frequency[DN_DCT_AREA]; /* The same at each frequency, over the patch's. */
} DnMergeSums;

typedef struct DnPatchState DnPatchState;

/* Serves one thread. Set the reader's burst, and zero the rest. */
typedef struct {
    DnPatchReader reader;
    DnBuffer state_storage, pixels;
    DnPatchState *states; /* One for each patch of the tile. */
    DnPlane changes[DN_CHANNELS], weights;
    DnMergeSums sums;
} DnMerger;

/* Goes through the frames, each of which counts as the tile's area of the team's work. */
DnStatus dn_merger_gather(DnMerger *merger, DnRect tile, DnTeam *team);

/* The pixels of that tile, which stay the merger's; NULL when memory is short. Also sets the
 * factors of the tile's cells. */
const float *dn_merger_finish(DnMerger *merger, DnRect tile, const DnNoiseFactors *factors);

void dn_merger_release(DnMerger *merger);

/* Tiles are made of GIMP's, which are then written once, and read less often. */
enum {
    DN_MERGE_BLOCK = 128
};

/* Merges without denoising, and sets the region's factors. */
DnStatus dn_merge_tiles(const DnBurst *burst, const DnRenderJob *job,
                        const DnNoiseFactors *factors);

#endif
