/* What the second stage's network sees: the hybrid's result, and what that removed.
 *
 * All of it is in units of s, the local root mean square of the removed noise. So the stage works
 * at any exposure, and where little was removed it can change little. */
#ifndef DN_REFINE_FEATURES_H
#define DN_REFINE_FEATURES_H

#include "core/kernels/scratch.h"
#include "core/noise/profile.h"
#include "core/stages/thresholds.h"

enum {
    DN_GROUP_SIDE = 2, /* The network takes the pixels in square groups. */
    DN_GROUP_PIXELS = DN_GROUP_SIDE * DN_GROUP_SIDE,
    DN_REFINER_INPUTS = 64,
    DN_FEATURE_REACH = 8, /* Pixels beyond a group. */
    DN_FEATURE_SPAN = 64, /* Groups that are worked on at a time. */
};

typedef float DnGroupSpan[DN_FEATURE_SPAN + 2];

/* Of a row of groups, from the `first` on. */
static inline DnRect dn_feature_span(DnRect groups, int first)
{
    return (DnRect){groups.x + first, groups.y, dn_min(groups.width - first, DN_FEATURE_SPAN), 1};
}

/* The inputs that are the same all over the layer. */
typedef struct {
    float luma_bands[4], chroma_bands[3]; /* The shape of the spectrum. */
    float processing, smoothed_chroma, blotchiness, tint[2], correlation[2];
} DnNoiseFeatures;

/* What the stage knows of the noise. */
typedef struct {
    int colours;
    DnEncoding encoding;
    DnCurve variances[DN_CHANNELS]; /* Of a pixel, as measured. */
    float strengths[DN_CHANNELS];
    float colourfulness; /* From 0 for noise without colour to 1. */
    DnNoiseFeatures noise;
} DnRefinePlan;

void dn_refine_plan(const DnAssumedNoise *noise, DnRefinePlan *plan);

typedef struct {
    const DnRefinePlan *plan;
    const DnNoiseMap *map;
    const DnPlane *noisy, *removed; /* One for each channel. */
    /* Other estimates of the luma, less the second pass's: DCT2net's, and the first pass's. */
    const DnPlane *learned, *first;
} DnRefineInput;

/* The planes that the features are read from. All but `smooth` have a value for each cell of
 * DN_COARSE pixels. */
typedef struct {
    const DnRefineInput *input;
    DnPlane *smooth;        /* The hybrid's result, blurred. */
    DnPlane *means, *wide;  /* The result, and its sum over the cells around. */
    DnPlane *scales;        /* s. */
    DnPlane *units;         /* s without its floor: where nothing was removed, nothing is added. */
    DnPlane *cell_features; /* Its rows hold several for each cell. */
} DnFeatures;

/* Readies the features of `groups`, in planes that it takes. False when memory is short. */
bool dn_features_prepare(const DnRefineInput *input, DnRect groups, DnScratch *scratch,
                         DnFeatures *features);

/* DN_REFINER_INPUTS values for each of one row of groups. */
void dn_features_row(const DnFeatures *features, DnRect groups, float *values);

/* What the network's outputs for a channel of a span of groups are multiples of. They are in
 * `spare`. */
const float *dn_features_units(const DnFeatures *features, int channel, DnRect groups,
                               DnGroupSpan spare);

#endif
