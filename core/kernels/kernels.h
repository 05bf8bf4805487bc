/* The contracts of the vector kernels. Each vector_*.c is compiled once for each instruction set,
 * and plain_*.c holds its twins, which say the same slowly. A patch's result never depends on which
 * other patches share the call. */
#ifndef DN_KERNELS_H
#define DN_KERNELS_H

#include "core/base/basis.h"
#include "core/base/colour.h"
#include "core/base/curve.h"
#include "core/base/map.h"
#include "core/base/network_layer.h"
#include "core/base/plane.h"
#include "core/kernels/cpu.h"
#include "core/kernels/merge.h"

enum {
    DN_SOFT_STEP = 4,          /* Between the camera model's patches, down... */
    DN_SOFT_SPACING = 8,       /* ...and across, on a lattice. */
    DN_PATCH_BATCH = 6,        /* Patches in one analysis. */
    DN_ATOM_ROW = 16,          /* Floats in a padded row of a basis vector. */
    DN_COEFFICIENTS_MAX = 240, /* The largest patch's, rounded up to a multiple of DN_ATOM_ROW. */
};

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

/* Where colour carries the detail, a patch shrinks y + a u + b v as its luma. With d the products
 * of y with each channel, summed over the low frequencies, and N the noise's covariance there, (1,
 * a, b) lies along N^-1 d, which has the most detail for its noise. */
typedef struct {
    float share;                     /* Of a and b that is used. At 0 the rest is not read. */
    float low_variance[DN_CHANNELS]; /* The noise, summed over those frequencies. */
    float correlation[DN_CHANNELS];  /* With the next channel. */
    float chroma_over_luma[2][DN_DCT_AREA]; /* The noise's amplitude in u and in v. */
} DnPatchLuma;

enum {
    DN_LOW_FREQUENCIES = 5, /* Along each axis. */
};

/* These were tried on the sweep and on train/sidd. A share of the mean variance is added to the
 * chroma's, so that one with little noise is not trusted far. */
#define DN_CHROMA_FLOOR 0.1F
/* a and b fade in as they multiply the ratio of detail to noise by this, and by this much more. */
#define DN_LEAST_BENEFIT 1.15F
#define DN_BENEFIT_RAMP 0.4F
/* They also fade in as that ratio goes from this to twice as much. Less may be noise that is
 * stronger in one colour than the profile says. */
#define DN_LEAST_DETAIL 5.0F
#define DN_LARGEST_TILT 2.0F /* Of |a| and |b|. */
/* The correlation is measured roughly, so at most this much of the variance cancels. */
#define DN_MOST_CANCELLED 0.7F

/* One pass of the sliding DCT, but for its pixels. */
typedef struct {
    DnDctBasis basis;
    float window[DN_DCT]; /* Weighs a patch's rows, and its columns. */
    /* One over the square of each threshold. Index 0, the mean, is always kept. */
    float precision[DN_CHANNELS][DN_DCT_AREA];
    DnCurve curves[DN_CHANNELS]; /* Multiply the squares of the thresholds; positive. */
    float brightness_scale;      /* From luma to brightness. */
    DnSoftShrinkage soft;        /* With `constant` at 0, the paper's hard threshold instead. */
    DnPatchLuma patch_luma;      /* Only with the soft shrinkage. */
    bool staggered; /* A second lattice lies between the first's patches. Only with that, too. */
    int channels;
    /* The layer's size at this scale; 0 ignores the borders. A patch that reaches beyond them holds
     * noise twice over, so its variances grow, by 60 % when half of it is a mirror image. */
    int width, height;
    int reduction; /* The layer's pixels in one of this scale. */
} DnDctPass;

/* That factor along one axis, for the patch that starts at `start`. */
static inline float dn_mirror_gain(int start, int length)
{
    const int outside = length ? dn_max(dn_max(-start, start + DN_DCT - length), 0) : 0;
    return 1 + (float)dn_max(dn_min(outside, DN_DCT - outside), 0) * (1.2F / DN_DCT);
}

/* What the patch's place multiplies its variances by. */
static inline float dn_place_gain(const DnDctPass *pass, const DnNoiseMap *map, int x, int y)
{
    return dn_mirror_gain(x, pass->width) * dn_mirror_gain(y, pass->height) *
           dn_map_at(map, (x + DN_DCT / 2) * pass->reduction, (y + DN_DCT / 2) * pass->reduction);
}

/* Each plane is one for each channel; `pilot` may be NULL. */
typedef struct {
    const DnPlane *noisy, *pilot;
    const DnPlane *sum, *weight;
    const DnNoiseMap *map;
} DnDctPlanes;

/* Where the weight of the soft DCT's patch at (x, y) is kept. Two lattices take turns in that
 * plane, like the squares of a chessboard. */
static inline float *dn_soft_weight(const DnPlane *weight, int x, int y)
{
    return dn_at(weight, dn_floor_div(x, DN_SOFT_SPACING / 2), dn_floor_div(y, DN_SOFT_STEP / 2));
}

/* A learned transform, laid out for the kernels. */
typedef struct {
    int size;
    int padded;             /* size * size, rounded up to a multiple of DN_ATOM_ROW. */
    const float *analysis;  /* For each pixel of the patch, `padded` weights. */
    const float *atoms;     /* For each coefficient, `size` rows of DN_ATOM_ROW. */
    float brightness_scale; /* From coefficient 0 to brightness. */
    int thinning;           /* For dn_on_thin_lattice; 1 uses every patch. */
} DnPackedTransform;

/* A coefficient lives if its square exceeds limit * curve * gain; coefficient 0 always does. */
typedef struct {
    float limit[DN_COEFFICIENTS_MAX];
    DnCurve curve;
} DnLearnedThresholds;

/* out[v * DN_DCT + u] is the coefficient at vertical frequency v and horizontal frequency u. */
typedef void DnDctPatchFn(const DnDctBasis *basis, const float *patch, ptrdiff_t stride,
                          float *out);

/* Thresholds the `count` patches whose top-left pixels are (x, y + i), without a pilot. Adds each,
 * weighted, to `sum`, and its weight to `weight`, which has the same shape. */
typedef void DnDctColumnFn(const DnDctPass *pass, const DnDctPlanes *planes, int x, int y,
                           int count);

/* The same with the soft shrinkage, for a lattice of so many patches across and down, whose first
 * has its top-left pixel at (x, y). But `weight` only gets each patch's own, in the place of
 * dn_soft_weight. */
typedef void DnSoftDctFn(const DnDctPass *pass, const DnDctPlanes *planes, DnRect patches);

/* The coefficients of DN_PATCH_BATCH patches, as rows of DN_COEFFICIENTS_MAX floats. */
typedef void DnAnalyseFn(const DnPackedTransform *packed, const float *const *patches,
                         ptrdiff_t stride, float *coefficients);

/* Shrinks one patch's coefficients, adds the weighted patch to `sum`, and returns the weight. */
typedef float DnSynthesiseFn(const DnPackedTransform *packed, const DnLearnedThresholds *thresholds,
                             float gain, const float *coefficients, float *sum, ptrdiff_t stride);

/* A row of pixels for a network's layer. */
typedef struct {
    const DnActivation *in[DN_KERNEL_ROWS_MAX]; /* Where each kernel row starts. */
    ptrdiff_t in_step;
    const DnActivation *addend; /* With the output's step; may be NULL or `out`. */
    DnActivation *out;
    ptrdiff_t out_step;
    int pixels;
} DnActivationRow;

typedef void DnApplyLayerFn(const DnNetworkLayer *layer, const DnActivationRow *row);

/* Two rows of a 3 by 3 convolution, whose pixels follow one another without gaps. */
typedef struct {
    const DnActivation *in[DN_WINDOW]; /* Each starts a pixel to the left of the outputs. */
    const DnActivation *addend[2];     /* Added before rectifying; both may be NULL. */
    DnActivation *out[2];
    int pixels;
    uint32_t *spare; /* Of dn_convolution_spare words, aligned to 64 bytes. */
} DnConvolvedRows;

enum {
    DN_SQUARES = 12, /* Of 2 by 2 outputs, that a kernel computes together. */
};

static inline size_t dn_convolution_spare(const DnNetworkLayer *layer)
{
    return (size_t)DN_PRODUCTS * (DN_SQUARES * (layer->row_length / 6 + DN_PANEL) + 2 * DN_PANEL);
}

typedef void DnConvolveFn(const DnNetworkLayer *layer, const DnConvolvedRows *rows);

typedef struct {
    DnDctPatchFn *dct_patch;
    DnDctColumnFn *dct_column;
    DnSoftDctFn *soft_dct;
    DnAnalyseFn *dct2net_analyse;
    DnSynthesiseFn *dct2net_synthesise;
    DnApplyLayerFn *apply_layer;
    DnConvolveFn *convolve;
    DnShiftPatchFn *shift_patch;
    DnMergePatchFn *merge_patch;
    DnFinishPatchFn *finish_patch;
} DnKernels;

/* Falls back to the best level below `cpu` that this processor has. */
DnKernels dn_kernels(DnCpu cpu);

#define DN_DECLARE_KERNELS(level)                                                                  \
    DnDctPatchFn dn_dct_patch_##level;                                                             \
    DnDctColumnFn dn_dct_column_##level;                                                           \
    DnSoftDctFn dn_soft_dct_##level;                                                               \
    DnAnalyseFn dn_dct2net_analyse_##level;                                                        \
    DnSynthesiseFn dn_dct2net_synthesise_##level;                                                  \
    DnApplyLayerFn dn_apply_layer_##level;                                                         \
    DnConvolveFn dn_convolve_##level;                                                              \
    DnShiftPatchFn dn_shift_patch_##level;                                                         \
    DnMergePatchFn dn_merge_patch_##level;                                                         \
    DnFinishPatchFn dn_finish_patch_##level

DN_DECLARE_KERNELS(plain);
DN_DECLARE_KERNELS(portable);
DN_DECLARE_KERNELS(avx2);
DN_DECLARE_KERNELS(avx512);

/* The build defines DN_LEVEL as portable, avx2 or avx512. */
#define DN_JOIN(name, level) name##_##level
#define DN_AT_LEVEL(name, level) DN_JOIN(name, level)
#define DN_KERNEL(name) DN_AT_LEVEL(name, DN_LEVEL)

#endif
