/* The spectra of some patches all over the picture, in which a frame is compared with the
 * reference. */
#ifndef DN_BURST_SAMPLES_H
#define DN_BURST_SAMPLES_H

#include "core/burst/patches.h"

enum {
    DN_SAMPLED_SQUARES = 4, /* Along each side. */
    DN_SQUARE_PATCHES_MAX = 64,
    DN_SAMPLED_PATCHES_MAX = DN_SAMPLED_SQUARES * DN_SAMPLED_SQUARES * DN_SQUARE_PATCHES_MAX,
};

typedef struct {
    int index;                 /* Under DN_SAMPLED_PATCHES_MAX, and the same for every frame. */
    int kind;                  /* Its class. */
    float luma[DN_DCT_AREA];   /* The reference's. */
    DnPatchValues differences; /* The frame less the reference. */
    float gains[DN_CHANNELS];  /* As dn_patch_gains gives them, times the frame's own gain. */
} DnPatchSample;

typedef void DnTakeSampleFn(void *user, const DnBurst *burst, const DnPatchSample *patch);

/* The patches do not overlap, and both pictures cover each in full. */
DnStatus dn_sample_patches(DnPatchReader *reader, const DnAlignedFrame *frame, DnTakeSampleFn *take,
                           void *user);

#endif
