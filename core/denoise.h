/* The one function that denoises a region, for every front end. */
#ifndef DN_DENOISE_H
#define DN_DENOISE_H

#include "core/pipeline/job.h"

/* A pixel's result depends only on the input at most this far away in x and y. */
int dn_margin(const DnSettings *settings);

DnCache *dn_cache_new(void); /* NULL when memory is short. */
void dn_cache_free(DnCache *cache);

/* Cuts the region into a grid of tiles, which the threads take in reading order. For each tile a
 * thread reads within the margin of the tile, and later writes the tile once, in the layer's
 * layout with alpha unchanged. All callbacks must therefore be thread-safe; they may block.
 * On one processor, a pixel comes out bit for bit the same for any region and thread count. */
DnStatus dn_denoise(const DnJob *job);

#endif
