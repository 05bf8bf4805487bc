/* A job's settings and noise profile, turned into the tables that its tiles use. */
#ifndef DN_PLAN_H
#define DN_PLAN_H

#include "core/pipeline/cache_keys.h"
#include "core/pipeline/repair.h"
#include "core/stages/refine.h"
#include "core/stages/sharpen.h"

typedef struct {
    DnSettings settings;
    DnProfile profile;
    DnProfile assumed; /* That, with the strengths for shadows and blotches worked in. */
    DnRepairs repairs;
    int colours;
    DnEncoding encoding;
    DnNoiseMap map;
    DnLayer unmerged;
    double strengths[DN_CHANNELS]; /* Multiply the thresholds. */
    float shares[DN_CHANNELS];     /* Of what the camera model finds, that it removes. */
    bool active[DN_CHANNELS];      /* A channel without strength or noise is left alone. */

    DnDctPass first, second, coarse;

    double edge_scale; /* Multiplies the edge threshold. */

    int learned_channels; /* DCT2net works on this many; 0 if the job does not use it. */
    float learned_share;  /* Of the result under the mask; the rest is the DCT's. */
    DnPackedTransform transform;
    DnLearnedThresholds thresholds[DN_CHANNELS];
    DnBuffer transform_storage;

    float visible_share; /* Of DCT2net's blend and of the second stage; 0 for faint noise. */
    const DnGraph *refiner;
    DnRefinePlan refine;
    DnSharpenPlan sharpen;

    DnCacheKeys keys;
} DnPlan;

/* How a noise model uses DCT2net. */
typedef struct {
    DnNoiseModel family; /* Of the bundled transform. */
    int channels;
    float share;
    int thinning;
    double threshold_scale;
} DnLearnedDesign;

/* A plan is made in this order: `begin` on a zeroed one, the model's own passes, then `finish`. It
 * is released whatever that returns. */
void dn_plan_begin(DnPlan *plan, const DnJob *job);
DnStatus dn_plan_finish(DnPlan *plan, const DnJob *job, DnLearnedDesign design);
void dn_plan_release(DnPlan *plan);

static inline bool dn_plan_removes(const DnPlan *plan, int channel)
{
    return plan->active[channel] && plan->settings.output != DN_OUTPUT_MASK;
}

static inline bool dn_plan_sharpens(const DnPlan *plan)
{
    return plan->settings.sharpen > 0 && plan->settings.output != DN_OUTPUT_MASK;
}

/* The profile's noise, times the strengths and `threshold_scale`. */
DnAssumedNoise dn_plan_noise(const DnPlan *plan, double threshold_scale);

#endif
