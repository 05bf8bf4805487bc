/* A job's settings and noise profile, turned into the tables that its tiles use. */
#ifndef DN_PLAN_H
#define DN_PLAN_H

#include "core/denoise.h"
#include "core/kernels.h"
#include "core/source.h"

typedef struct {
    DnSettings settings;
    int width, height, colours; /* Of the layer. */
    DnLuma luma;
    bool active[DN_CHANNELS]; /* A channel without strength or noise is left alone. */

    bool camera; /* Only the camera model has the second pass and the coarse one. */
    DnDctPass first, second, coarse;

    int net_channels; /* DCT2net works on this many; 0 if the job does not use it. */
    float net_share;  /* Of the result under the mask; the rest is the DCT's. */
    DnNet net;
    DnNetThresholds thresholds[DN_CHANNELS];
    DnBuffer net_storage;

    /* Hashes of all that each stage depends on, besides the pixels. Never 0. */
    uint64_t dct_key, edges_key, net_keys[DN_CHANNELS];
} DnPlan;

/* `plan` starts zeroed, and is released whatever this returns. */
DnStatus dn_plan_make(DnPlan *plan, const DnJob *job);
void dn_plan_release(DnPlan *plan);

#endif
