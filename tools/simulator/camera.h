/* The simulated camera, from which all training and the tests take their noise.
 *
 *     scene -> light -> sensor -> developer -> the camera's own processing -> edits -> photograph
 */
#ifndef TOOLS_CAMERA_H
#define TOOLS_CAMERA_H

#include "tools/common/picture.h"

typedef enum {
    DEMOSAIC_NONE, /* Every site has all colours, as in a scanner. */
    DEMOSAIC_BILINEAR,
    DEMOSAIC_GRADIENT,    /* Linear, corrected by the other colours' gradients. */
    DEMOSAIC_DIRECTIONAL, /* Green follows the smoother direction. */
    DEMOSAICS,
} Demosaic;

typedef enum {
    LUMA_BLUR,      /* A Gaussian, faded out at edges. */
    LUMA_BILATERAL, /* Several rounds, ever wider. */
    LUMA_MEDIAN,
    LUMA_WAVELETS, /* The small detail of each scale is dropped. */
    LUMA_FILTERS,
} LumaFilter;

/* Each setting, all floats and all without effect at 0. Noise is in 8-bit levels and radii are the
 * deviations of Gaussians, in pixels. */
#define CAMERA_SETTINGS(X)                                                                         \
    /* The light. */                                                                               \
    X(light_colour)  /* Stops by which a channel may lack it. */                                   \
    X(light_variety) /* From 0 to 1, how far a second, dimmer lamp takes over in places. */        \
    /* Sensor and developer; skipped without `sensor_noise`. */                                    \
    X(sensor_noise) /* Of a green site at mid-grey, over its signal. */                            \
    X(read_share)   /* Of that variance; the rest is shot noise. */                                \
    X(read_tails)   /* Share of the sites whose read noise is three times as strong. */            \
    X(stuck_sites)  /* Share of the sites that are hot or dead. */                                 \
    X(red_gain)     /* White balance, in stops over green. */                                      \
    X(blue_gain)                                                                                   \
    X(green_imbalance) /* Share by which the two greens of the mosaic differ. */                   \
    X(demosaic)        /* A Demosaic. */                                                           \
    X(matrix)          /* How much of the other colours the matrix subtracts from each. */         \
    X(contrast)        /* Share of an S-shaped tone curve. */                                      \
    X(clips)           /* 1 clips the result at black and white; 2 clips the mosaic too. */        \
    /* In the camera. */                                                                           \
    X(luma_smoothing) /* Share of the fine luma that plain areas lose. */                          \
    X(luma_radius)                                                                                 \
    X(chroma_radius)                                                                               \
    X(chroma_kept) /* Share of the fine chroma that plain areas keep. */                           \
    X(edge_level)  /* Detail of this many times the noise is half spared. */                       \
    X(luma_filter) /* A LumaFilter. */                                                             \
    X(softness)    /* Radius of a blur on all of the luma. */                                      \
    X(sharpening)                                                                                  \
    X(sharpening_radius)                                                                           \
    X(coring)  /* Detail under this many times the noise is not sharpened. */                      \
    X(quality) /* JPEG's, from 1 to 100. */                                                        \
    /* Noise that is simply added, as film and programs add it. */                                 \
    X(photon) /* The value that a single one adds. */                                              \
    X(white)                                                                                       \
    X(grain)                                                                                       \
    X(grain_radius)                                                                                \
    X(grain_clumping) /* Amplitude of a coarser grain, over that of the fine one. */               \
    X(grain_grey)     /* Share of its variance that all channels have in common. */                \
    X(grain_tilt)     /* It follows the light to this power. */                                    \
    X(blotches)       /* Coarse, and in the chroma alone. */                                       \
    X(blotch_radius)                                                                               \
    X(row_stripes)                                                                                 \
    X(column_stripes)                                                                              \
    X(interference) /* Amplitude of a wave of any period and direction. */                         \
    X(stuck_pixels) /* Their share. Each is a pixel, a cross or a small square. */                 \
    /* Edits. */                                                                                   \
    X(uneven)      /* Stops by which the noise is weaker in part of the frame. */                  \
    X(chroma_blur) /* Its radius. */                                                               \
    X(enlargement) /* In doublings. */                                                             \
    X(unsharp_mask)                                                                                \
    X(saturation)    /* In doublings. */                                                           \
    X(mixing)        /* How much each channel takes from the others. */                            \
    X(channel_order) /* One of the six. */                                                         \
    X(monochrome)    /* 1 is black and white. */                                                   \
    X(curves)        /* How far the tones are bent, as the logarithm of a slope. */                \
    X(toning)        /* The same for each channel alone. */                                        \
    X(marks)         /* Painted ones, for each pixel. */                                           \
    X(cover)         /* Share of the frame that something from elsewhere covers. */                \
    X(cover_noise)                                                                                 \
    X(saved_quality) /* JPEG again. */                                                             \
    X(exposure)      /* In stops. */                                                               \
    X(dither_step)   /* Levels between the values that ordered dither leaves. */                   \
    X(rounded)       /* To 8 bits. */

typedef struct {
#define CAMERA_FIELD(name) float name;
    CAMERA_SETTINGS(CAMERA_FIELD)
#undef CAMERA_FIELD
} Camera;

typedef enum {
    CAMERA_RAW,  /* Developed without denoising. */
    CAMERA_JPEG, /* As the camera saves it. */
    CAMERA_GRAIN,
    CAMERA_WHITE,
    CAMERA_CLEAN,
    CAMERA_PHONE,   /* A small sensor, strongly smoothed by an edge-aware filter and sharpened. */
    CAMERA_PHOTONS, /* A few of them at each site, counted without a tone curve. */
    CAMERA_KINDS,
} CameraKind;

/* A random camera of a kind, and then random edits on top of it. */
Camera camera_draw(CameraKind kind, Random *random);
void camera_draw_edits(Camera *camera, Random *random);

/* `truth` is what many exposures would agree on, without compression or rounding. */
typedef struct {
    Picture *noisy, *truth;
} Photograph;

/* `scene` is RGB. */
Photograph camera_shoot(const Camera *camera, const Picture *scene, Random *random);
void photograph_free(Photograph photograph);

#endif
