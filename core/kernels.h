/* The contracts of the vector kernels. kernels_dct.c and kernels_net.c are compiled once for each
 * instruction set. A patch's result never depends on which other patches share the call. */
#ifndef DN_KERNELS_H
#define DN_KERNELS_H

#include "core/cpu.h"
#include "core/maths.h"
#include "core/plane.h"
#include "core/profile.h"

enum {
    DN_DCT = 16, /* Side of the DCT's patch. */
    DN_DCT_AREA = DN_DCT * DN_DCT,
    DN_NET_BATCH = 6,          /* Patches in one analysis. */
    DN_NET_ROW = 16,           /* Floats in a padded row of a basis vector. */
    DN_NET_COEFFICIENTS = 240, /* The largest patch's, rounded up to a multiple of DN_NET_ROW. */
};

/* How the noise's variance follows brightness. */
typedef struct {
    float knots[DN_KNOTS];
} DnCurve;

static inline float dn_curve_at(const DnCurve *curve, float brightness)
{
    const float position = dn_clamp(brightness, 0, 1) * (DN_KNOTS - 1);
    const int knot = dn_min((int)position, DN_KNOTS - 2);
    const float *const pair = curve->knots + knot;
    return pair[0] + (position - (float)knot) * (pair[1] - pair[0]);
}

typedef struct {
    float by_frequency[DN_DCT][DN_DCT];
    float by_sample[DN_DCT][DN_DCT];
} DnDctBasis;

/* The camera model's shrinkage. A coefficient's evidence t is its square over its threshold's,
 * blended with the mean of that over the 3 by 3 frequencies around it. The gain is
 *
 *     t^2 / (t^2 + linear * t + constant)
 *
 * With a pilot, the evidence comes from the pilot's coefficients. */
typedef struct {
    float linear, constant;
    float neighbours[2]; /* Their share in the evidence of luma, and of chroma. */
    float guidance;      /* Chroma's evidence grows by this times luma's gain at that frequency. */
    /* Chroma is first predicted as a multiple of luma, if that explains this much evidence. */
    float least_fit;
} DnSoftShrinkage;

/* One pass of the sliding DCT, but for its pixels. */
typedef struct {
    DnDctBasis basis;
    float window[DN_DCT]; /* Weighs a patch's rows, and its columns. */
    /* One over the square of each threshold. Index 0, the mean, is always kept. */
    float precision[DN_CHANNELS][DN_DCT_AREA];
    DnCurve curves[DN_CHANNELS]; /* Multiply the squares of the thresholds; positive. */
    float brightness_scale;      /* From luma to brightness. */
    DnSoftShrinkage soft;        /* With `constant` at 0, the paper's hard threshold instead. */
    int channels;
    /* The layer's size at this scale; 0 ignores the borders. A patch that reaches beyond them holds
     * noise twice over, so its variances grow, by 60 % when half of it is a mirror image. */
    int width, height;
    int step; /* Between patches; a divisor of DN_DCT. */
} DnDctPass;

/* That factor along one axis, for the patch that starts at `start`. */
static inline float dn_mirror_gain(int start, int length)
{
    const int outside = length ? dn_max(dn_max(-start, start + DN_DCT - length), 0) : 0;
    return 1 + (float)dn_max(dn_min(outside, DN_DCT - outside), 0) * (1.2F / DN_DCT);
}

/* Each points to one plane for each channel; `pilot` may be NULL. `sum` and `weight` have one
 * shape. */
typedef struct {
    const DnPlane *noisy, *pilot;
    const DnPlane *sum, *weight;
} DnDctPlanes;

/* A learned transform, laid out for the kernels. */
typedef struct {
    int size;
    int padded;             /* size * size, rounded up to a multiple of DN_NET_ROW. */
    const float *analysis;  /* For each pixel of the patch, `padded` weights. */
    const float *atoms;     /* For each coefficient, `size` rows of DN_NET_ROW. */
    float brightness_scale; /* From coefficient 0 to brightness. */
    bool thinned;           /* Uses only the patches of dn_on_thin_lattice. */
} DnNet;

/* A coefficient lives if its square exceeds limit * curve; coefficient 0 always does. */
typedef struct {
    float limit[DN_NET_COEFFICIENTS];
    DnCurve curve;
} DnNetThresholds;

/* out[v * DN_DCT + u] is the coefficient at vertical frequency v and horizontal frequency u. */
typedef void DnDctPatchFn(const DnDctBasis *basis, const float *patch, ptrdiff_t stride,
                          float *out);

/* Shrinks the `count` patches whose top-left pixels are (x, y + i * step). Adds each, weighted, to
 * `sum`, and its weight to `weight`. */
typedef void DnDctColumnFn(const DnDctPass *pass, const DnDctPlanes *planes, int x, int y,
                           int count);

/* The coefficients of DN_NET_BATCH patches, as rows of DN_NET_COEFFICIENTS floats. */
typedef void DnNetAnalyseFn(const DnNet *net, const float *const *patches, ptrdiff_t stride,
                            float *coefficients);

/* Shrinks one patch's coefficients, adds the weighted patch to `sum`, and returns the weight. */
typedef float DnNetSynthesiseFn(const DnNet *net, const DnNetThresholds *thresholds,
                                const float *coefficients, float *sum, ptrdiff_t stride);

typedef struct {
    DnDctPatchFn *dct_patch;
    DnDctColumnFn *dct_column;
    DnNetAnalyseFn *net_analyse;
    DnNetSynthesiseFn *net_synthesise;
} DnKernels;

/* Falls back to the best level below `cpu` that this processor has. */
DnKernels dn_kernels(DnCpu cpu);

#define DN_DECLARE_KERNELS(level)                                                                  \
    DnDctPatchFn dn_dct_patch_##level;                                                             \
    DnDctColumnFn dn_dct_column_##level;                                                           \
    DnNetAnalyseFn dn_net_analyse_##level;                                                         \
    DnNetSynthesiseFn dn_net_synthesise_##level

DN_DECLARE_KERNELS(portable);
DN_DECLARE_KERNELS(avx2);
DN_DECLARE_KERNELS(avx512);

/* The build defines DN_LEVEL as portable, avx2 or avx512. */
#define DN_JOIN(name, level) name##_##level
#define DN_AT_LEVEL(name, level) DN_JOIN(name, level)
#define DN_KERNEL(name) DN_AT_LEVEL(name, DN_LEVEL)

#endif
