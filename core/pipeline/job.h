/* All that one call of dn_denoise is given. */
#ifndef DN_JOB_H
#define DN_JOB_H

#include "core/base/layer.h"
#include "core/base/map.h"
#include "core/base/settings.h"
#include "core/kernels/cpu.h"
#include "core/models/transform.h"
#include "core/noise/profile.h"
#include "core/noise/stripes.h"
#include "core/pipeline/grid.h"

/* Keeps the stages of the last region, so that the next call on that region recomputes only what
 * its settings change. It serves one layer with fixed pixels and one call at a time, stays sound
 * after a cancel, and takes about 150 bytes a pixel: it is for previews. */
typedef struct DnCache DnCache;

/* Each side of it is denoised as if the other had the same strengths, and a pixel that is partly
 * selected is a blend of the two. */
typedef struct {
    DnReadFn *read; /* One float a pixel, from 0 outside to 1 inside. NULL selects all. */
    void *user;
    double outside_strength; /* Multiplies both strengths. */
} DnSelection;

typedef struct {
    DnLayer layer;
    /* If the layer is a merged burst, its reference, whose noise shows the cast. Else it is zeroed.
     */
    DnLayer unmerged;
    DnRect region;
    DnSettings settings;
    DnProfile profile;
    DnNoiseMap map;               /* Only the camera model follows it. */
    DnStripes stripes;            /* Borrowed. */
    const DnTransform *transform; /* NULL takes a bundled one; else it sets the patch size. */
    DnSelection selection;
    DnWriteFn *write;
    void *write_user;
    DnMonitor monitor;
    DnCache *cache; /* May be NULL. */
    int threads;    /* 0 leaves the choice to OpenMP. */
    DnCpu cpu;      /* 0 is the best that this processor has. */
} DnJob;

#endif
