/* What the user chooses. docs/scripting.md gives the meaning of each setting. */
#ifndef DN_SETTINGS_H
#define DN_SETTINGS_H

#include <stdbool.h>
#include <stddef.h>

#include "core/base/status.h"

#define DN_SIGMA_MAX 100.0
#define DN_PATCH_MIN 5
#define DN_PATCH_MAX 15
#define DN_DILATION_MAX 51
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

/* The results that a cache keeps. Each is also made anew when one that it reads is. */
typedef enum {
    DN_CACHED_NONE = 0,
    DN_CACHED_SOURCE = 1 << 0, /* The repaired pixels, which all the others read. */
    DN_CACHED_DCT = 1 << 1,
    DN_CACHED_EDGES = 1 << 2, /* Reads the DCT. */
    DN_CACHED_LEARNED_LUMA = 1 << 3,
    DN_CACHED_LEARNED_CHROMA = 1 << 4,
    DN_CACHED_CORRECTION = 1 << 5, /* The second stage's, which reads all of the above. */

    DN_CACHED_LEARNED = DN_CACHED_LEARNED_LUMA | DN_CACHED_LEARNED_CHROMA,
    DN_CACHED_SHRINKAGE = DN_CACHED_DCT | DN_CACHED_LEARNED,
} DnCached;

/* Each setting's type, name, default, least and greatest value, and the cached results that it
 * changes. `sigma` is in 8-bit levels, and 0 takes the profile's. */
#define DN_SETTINGS(X)                                                                             \
    X(double, sigma, 0, 0, DN_SIGMA_MAX, DN_CACHED_SHRINKAGE)                                      \
    X(int, patch_size, 13, DN_PATCH_MIN, DN_PATCH_MAX, DN_CACHED_LEARNED)                          \
    X(int, dilation, 5, 1, DN_DILATION_MAX, DN_CACHED_CORRECTION)                                  \
    X(DnMethod, method, DN_METHOD_HYBRID, 0, DN_METHOD_DCT, DN_CACHED_LEARNED)                     \
    X(DnOutput, output, DN_OUTPUT_DENOISED, 0, DN_OUTPUT_NOISE, DN_CACHED_NONE)                    \
    X(DnNoiseModel, noise_model, DN_NOISE_CAMERA, 0, DN_NOISE_WHITE, DN_CACHED_SOURCE)             \
    X(DnClassifier, classifier, DN_CLASSIFIER_CANNY, 0, DN_CLASSIFIER_TV, DN_CACHED_EDGES)         \
    X(double, edge_threshold, 0.2, 0.01, 1, DN_CACHED_EDGES)                                       \
    X(double, luma_strength, 1, 0, DN_STRENGTH_MAX, DN_CACHED_DCT | DN_CACHED_LEARNED_LUMA)        \
    X(double, chroma_strength, 1, 0, DN_STRENGTH_MAX, DN_CACHED_DCT | DN_CACHED_LEARNED_CHROMA)    \
    X(double, grain, 0, 0, 1, DN_CACHED_NONE)                                                      \
    X(double, refine, 1, 0, 1, DN_CACHED_NONE)                                                     \
    X(double, hot_pixels, 0, 0, 1, DN_CACHED_SOURCE)                                               \
    X(double, banding, 0, 0, 1, DN_CACHED_SOURCE)                                                  \
    X(double, shadow_strength, 1, 0, DN_STRENGTH_MAX, DN_CACHED_SHRINKAGE)                         \
    X(double, coarse_strength, 1, 0, DN_STRENGTH_MAX, DN_CACHED_SHRINKAGE)                         \
    X(double, sharpen, 0, 0, 1, DN_CACHED_NONE)

#define DN_SETTING_MEMBER(type, name, ...) type name;
typedef struct {
    DN_SETTINGS(DN_SETTING_MEMBER)
} DnSettings;

#define DN_SETTING_INDEX(type, name, ...) DN_SETTING_##name,
enum {
    DN_SETTINGS(DN_SETTING_INDEX) DN_SETTING_COUNT
};

/* One line of DN_SETTINGS. */
typedef struct {
    const char *name;
    size_t offset;
    bool real; /* Otherwise it is an int or an enum. */
    double default_value, minimum, maximum;
    unsigned changes; /* Of DnCached. */
} DnSetting;

extern const DnSetting dn_settings[DN_SETTING_COUNT];

double dn_setting_get(const DnSetting *setting, const DnSettings *settings);
void dn_setting_set(const DnSetting *setting, DnSettings *settings, double value);

DnSettings dn_settings_default(void);
DnStatus dn_settings_check(const DnSettings *settings);

#endif
