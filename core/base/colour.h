/* Orthonormal opponent colour:
 *
 *     luma = (R + G + B) / sqrt(3)    u = (R - B) / sqrt(2)    v = (R - 2 G + B) / sqrt(6)
 *
 * A grey layer has only luma, which is its value.
 *
 * Cameras keep their colour noise out of video luma, 0.299 R + 0.587 G + 0.114 B, and not out of
 * the mean. Under their noise, luma is therefore sqrt(3) times video luma, which is the luma above
 * plus a little of each chroma. */
#ifndef DN_COLOUR_H
#define DN_COLOUR_H

enum {
    DN_CHANNELS = 3,
};

#define DN_ROOT_HALF 0.70710678F
#define DN_ROOT_THIRD 0.57735027F
#define DN_ROOT_SIXTH 0.40824829F

#define DN_U_IN_VIDEO_LUMA 0.22657780F
#define DN_V_IN_VIDEO_LUMA (-0.53810826F)

typedef enum {
    DN_LUMA_MEAN,
    DN_LUMA_VIDEO,
} DnLuma;

/* Times luma, it is the mean of the channels. */
static inline float dn_brightness_scale(int colours)
{
    return colours == 1 ? 1 : DN_ROOT_THIRD;
}

#endif
