/* The one function that denoises a region, for every front end. */
#ifndef DN_DENOISE_H
#define DN_DENOISE_H

#include "core/base/layer.h"
#include "core/base/map.h"
#include "core/base/settings.h"
#include "core/grid.h"
#include "core/kernels/cpu.h"
#include "core/models/transform.h"
#include "core/noise/profile.h"
#include "core/noise/stripes.h"

/* A pixel's result depends only on the input at most this far away in x and y. */
int dn_margin(const DnSettings *settings);

/* Keeps the stages of the last region, so that the next call on that region recomputes only what
 * its settings change. It serves one layer with fixed pixels and one call at a time, stays sound
 * after a cancel, and takes about 150 bytes a pixel: it is for previews. */
typedef struct DnCache DnCache;

DnCache *dn_cache_new(void); /* NULL when memory is short. */
void dn_cache_free(DnCache *cache);

/* Each side of it is denoised as if the other had the same strengths, and a pixel that is partly
 * selected is a blend of the two. */
typedef struct {
    DnReadFn *read; /* One float a pixel, from 0 outside to 1 inside. NULL selects all. */
    void *user;
    double outside_strength; /* Multiplies both strengths. */
} DnSelection;

typedef struct {
    DnLayer layer;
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

/* Cuts the region into a grid of tiles, which the threads take in reading order. For each tile a
 * thread reads within the margin of the tile, and later writes the tile once, in the layer's
 * layout with alpha unchanged. All callbacks must therefore be thread-safe; they may block.
 * On one processor, a pixel comes out bit for bit the same for any region and thread count. */
DnStatus dn_denoise(const DnJob *job);

#endif
