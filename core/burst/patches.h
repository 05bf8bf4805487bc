/* The patches of a part of the reference, and how another frame differs from each. */
#ifndef DN_BURST_PATCHES_H
#define DN_BURST_PATCHES_H

#include "core/base/source.h"
#include "core/burst/state.h"

enum {
    DN_MERGE_STEP = DN_DCT / 2, /* Patch (i, j) starts at (i, j) times this. */
};

/* Serves one thread. Set `burst`, and zero the rest. */
typedef struct {
    const DnBurst *burst;
    DnRect patches; /* As a range of their numbers. */
    DnSource reference, frame;
    const DnAlignedFrame *aligned;
    bool overlaps; /* Any of that frame lies under the patches. */
} DnPatchReader;

/* The patches that touch `rect`. */
DnStatus dn_patches_read_reference(DnPatchReader *reader, DnRect rect);
DnStatus dn_patches_read_frame(DnPatchReader *reader, const DnAlignedFrame *aligned);
void dn_patches_release(DnPatchReader *reader);

typedef float DnPatchValues[DN_CHANNELS][DN_DCT_AREA];

/* The frame less the reference, and 0 where either has no pixel. Returns the share where both have.
 */
float dn_patch_difference(const DnPatchReader *reader, int column, int row,
                          DnPatchValues difference);

/* One over what the place and the brightness multiply the noise's variance by, in each channel.
 * Returns the share of the patch in which the reference has pixels. */
float dn_patch_gains(const DnPatchReader *reader, int column, int row, float gains[DN_CHANNELS]);

/* Multiplies those for a frame whose noise is not as strong as the reference's. */
static inline float dn_frame_gain(const DnAlignedFrame *frame)
{
    return 2 / (1 + frame->variance);
}

/* The class of a patch of the reference whose luma has that `gain`. */
int dn_patch_class(const DnPatchReader *reader, int column, int row, float gain);

#endif
