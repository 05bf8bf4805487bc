/* Orthonormal opponent colour:
 *
 *     luma = (R + G + B) / sqrt(3)    u = (R - B) / sqrt(2)    v = (R - 2 G + B) / sqrt(6)
 *
 * A grey layer has only luma, which is its value.
 *
 * A camera's noise in the mean goes along with its noise in u and v. The luma that is denoised is
 * therefore tinted: it has a little of each chroma added, which makes it close to sqrt(3) times
 * video luma, 0.299 R + 0.587 G + 0.114 B. */
#ifndef DN_COLOUR_H
#define DN_COLOUR_H

#include <math.h>

enum {
    DN_CHANNELS = 3,
};

#define DN_ROOT_HALF 0.70710678F
#define DN_ROOT_THIRD 0.57735027F
#define DN_ROOT_SIXTH 0.40824829F

#define DN_U_IN_VIDEO_LUMA 0.22657780F
#define DN_V_IN_VIDEO_LUMA (-0.53810826F)

/* How a layer's pixels become the planes that are denoised. All 0 is the paper's way. */
typedef struct {
    float exposure; /* Stops by which the light is pushed first. */
    float tint[2];  /* Of u and v in the luma. */
} DnEncoding;

static inline float dn_tint_from_video_luma(DnEncoding encoding)
{
    return hypotf(encoding.tint[0] - DN_U_IN_VIDEO_LUMA, encoding.tint[1] - DN_V_IN_VIDEO_LUMA);
}

/* Times luma, it is the mean of the channels. */
static inline float dn_brightness_scale(int colours)
{
    return colours == 1 ? 1 : DN_ROOT_THIRD;
}

/* The sRGB curve. Both continue as a straight line below 0, and as a power above 1. */
static inline float dn_linear_to_srgb(float x)
{
    return x > 0.0031308F ? 1.055F * powf(x, 1 / 2.4F) - 0.055F : 12.92F * x;
}

static inline float dn_srgb_to_linear(float x)
{
    return x > 0.04045F ? powf((x + 0.055F) * (1 / 1.055F), 2.4F) : x * (1 / 12.92F);
}

/* Multiplies the light of a value on that curve. */
static inline float dn_push(float value, float gain)
{
    return dn_linear_to_srgb(gain * dn_srgb_to_linear(value));
}

static inline void dn_opponent_to_rgb(float mean, float u, float v, float rgb[3])
{
    const float grey = mean * DN_ROOT_THIRD, red = u * DN_ROOT_HALF, magenta = v * DN_ROOT_SIXTH;
    rgb[0] = grey + magenta + red;
    rgb[1] = grey - 2 * magenta;
    rgb[2] = grey + magenta - red;
}

/* The luma is not tinted. */
static inline void dn_rgb_to_opponent(float r, float g, float b, float opponent[3])
{
    opponent[0] = (r + g + b) * DN_ROOT_THIRD;
    opponent[1] = (r - b) * DN_ROOT_HALF;
    opponent[2] = (r + b - 2 * g) * DN_ROOT_SIXTH;
}

#endif
