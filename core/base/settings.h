/* What the user chooses. docs/scripting.md gives the meaning of each setting. */
#ifndef DN_SETTINGS_H
#define DN_SETTINGS_H

#include "core/base/status.h"

#define DN_SIGMA_MAX 100.0
#define DN_PATCH_MIN 5
#define DN_PATCH_MAX 15
#define DN_DILATION_MAX 51
#define DN_EDGE_THRESHOLD_MIN 0.01
#define DN_EDGE_THRESHOLD_MAX 1.0
#define DN_STRENGTH_MAX 3.0

typedef enum {
    DN_METHOD_HYBRID,
    DN_METHOD_DCT2NET,
    DN_METHOD_DCT,
} DnMethod;

typedef enum {
    DN_OUTPUT_DENOISED,
    DN_OUTPUT_MASK,  /* 1 where DCT2net works, 0 elsewhere. */
    DN_OUTPUT_NOISE, /* 0.5 + input - result. */
} DnOutput;

typedef enum {
    DN_NOISE_CAMERA,
    DN_NOISE_WHITE,
} DnNoiseModel;

typedef enum {
    DN_CLASSIFIER_CANNY,
    DN_CLASSIFIER_TV,
} DnClassifier;

/* What scripts call the choices, indexed by the enums above and ended by NULL. */
extern const char *const dn_method_names[], *const dn_output_names[];
extern const char *const dn_noise_model_names[], *const dn_classifier_names[];

typedef struct {
    double sigma; /* In 8-bit levels; 0 takes the profile's. */
    int patch_size;
    int dilation;
    DnMethod method;
    DnOutput output;
    DnNoiseModel noise_model;
    DnClassifier classifier;
    double edge_threshold;
    double luma_strength;
    double chroma_strength;
    double grain;
    double refine;
    double hot_pixels;
    double banding;
    double shadow_strength;
    double coarse_strength;
    double sharpen;
} DnSettings;

DnSettings dn_settings_default(void);
DnStatus dn_settings_check(const DnSettings *settings);

#endif
