#include "core/kernels/scratch.h"

#include <assert.h>

void dn_workspace_release(DnWorkspace *workspace)
{
    for (int i = 0; i < DN_WORKSPACE_PLANES; i++)
        dn_buffer_release(&workspace->planes[i].buffer);
    for (int i = 0; i < DN_WORKSPACE_SMALL_PLANES; i++)
        dn_buffer_release(&workspace->small_planes[i].buffer);
    for (int i = 0; i < DN_WORKSPACE_FLAGS; i++)
        dn_buffer_release(&workspace->flags[i].buffer);
    dn_buffer_release(&workspace->rows);
}

/* What a stage takes does not depend on the pixels, so any test of it meets this check. */
static int take(int *taken, int count, int capacity)
{
    const int first = *taken;
    *taken += count;
    assert(*taken <= capacity);
    (void)capacity;
    return first;
}

DnPlane *dn_take_planes(DnScratch *scratch, int count)
{
    return &scratch->workspace->planes[take(&scratch->planes_taken, count, DN_WORKSPACE_PLANES)];
}

DnPlane *dn_take_small_planes(DnScratch *scratch, int count)
{
    const int first = take(&scratch->small_planes_taken, count, DN_WORKSPACE_SMALL_PLANES);
    return &scratch->workspace->small_planes[first];
}

DnFlags *dn_take_flags(DnScratch *scratch)
{
    return &scratch->workspace->flags[take(&scratch->flags_taken, 1, DN_WORKSPACE_FLAGS)];
}

float *dn_take_rows(DnScratch *scratch, size_t floats)
{
    assert(!scratch->rows_taken);
    scratch->rows_taken = true;
    return dn_buffer_reserve(&scratch->workspace->rows, floats * sizeof(float));
}

bool dn_should_stop(DnScratch scratch)
{
    const DnWorkspace *const workspace = scratch.workspace;
    return workspace->should_stop && workspace->should_stop(workspace->user);
}
