/* A thread's working memory. Its contents last for one stage of a tile. */
#ifndef DN_SCRATCH_H
#define DN_SCRATCH_H

#include "core/base/status.h"
#include "core/kernels/kernels.h"

enum {
    DN_SCRATCH_PLANES = 2 * DN_CHANNELS,
    DN_SCRATCH_FLAGS = 3,
    DN_SCRATCH_CELLS = 16,
};

typedef struct {
    DnKernels kernels;
    DnPlane planes[DN_SCRATCH_PLANES];
    DnFlags flags[DN_SCRATCH_FLAGS];
    DnPlane cells[DN_SCRATCH_CELLS]; /* For planes of a reduced size. */
    DnBuffer rows;
    /* Long stages ask this now and then, and end with DN_CANCELLED once it says so. */
    bool (*should_stop)(void *user);
    void *user;
} DnScratch;

static inline void dn_scratch_release(DnScratch *scratch)
{
    for (int i = 0; i < DN_SCRATCH_PLANES; i++)
        dn_buffer_release(&scratch->planes[i].buffer);
    for (int i = 0; i < DN_SCRATCH_FLAGS; i++)
        dn_buffer_release(&scratch->flags[i].buffer);
    for (int i = 0; i < DN_SCRATCH_CELLS; i++)
        dn_buffer_release(&scratch->cells[i].buffer);
    dn_buffer_release(&scratch->rows);
}

#endif
