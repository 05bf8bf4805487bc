/* A thread's working memory, and how the stages borrow from it. */
#ifndef DN_SCRATCH_H
#define DN_SCRATCH_H

#include "core/base/status.h"
#include "core/kernels/kernels.h"

enum {
    DN_WORKSPACE_PLANES = 2 * DN_CHANNELS,
    DN_WORKSPACE_SMALL_PLANES = 16,
    DN_WORKSPACE_FLAGS = 4,
};

/* Set `kernels`, and the callback if there is one. The rest starts zeroed, and only grows. */
typedef struct {
    DnKernels kernels;
    bool (*should_stop)(void *user);
    void *user;

    DnPlane planes[DN_WORKSPACE_PLANES], small_planes[DN_WORKSPACE_SMALL_PLANES];
    DnFlags flags[DN_WORKSPACE_FLAGS];
    DnBuffer rows;
} DnWorkspace;

void dn_workspace_release(DnWorkspace *workspace);

/* What a function's callers have left of a workspace. It is passed by value, so what a function
 * takes is safe from those that it calls, and is free again when it returns. */
typedef struct {
    DnWorkspace *workspace;
    int planes_taken, small_planes_taken, flags_taken;
    bool rows_taken;
} DnScratch;

static inline DnScratch dn_scratch_of(DnWorkspace *workspace)
{
    return (DnScratch){.workspace = workspace};
}

/* Each gives `count` planes in a row, still to be shaped. Those of a reduced size are kept apart,
 * so that they do not grow to a tile's. */
DnPlane *dn_take_planes(DnScratch *scratch, int count);
DnPlane *dn_take_small_planes(DnScratch *scratch, int count);
DnFlags *dn_take_flags(DnScratch *scratch);

/* Floats for rows of any layout. NULL when memory is short. */
float *dn_take_rows(DnScratch *scratch, size_t floats);

static inline const DnKernels *dn_scratch_kernels(DnScratch scratch)
{
    return &scratch.workspace->kernels;
}

/* Long stages ask this now and then, and end with DN_CANCELLED once it says so. */
bool dn_should_stop(DnScratch scratch);

#endif
