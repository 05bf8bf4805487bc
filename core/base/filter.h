/* Separable filters. Each shapes `out` to `rect`, uses `spare` for the first of its two passes, and
 * returns false when memory is short. */
#ifndef DN_FILTER_H
#define DN_FILTER_H

#include "core/base/plane.h"

enum {
    DN_BLUR_RADIUS = 3,
};

/* Taps for a deviation of 1.6, cut off at the radius. */
extern const float dn_wide_gaussian[DN_BLUR_RADIUS + 1];

/* A symmetric filter; taps[0] is its centre. */
bool dn_blur(const DnPlane *in, const float taps[DN_BLUR_RADIUS + 1], DnRect rect, DnPlane *out,
             DnPlane *spare);

/* The sum of `in` over the square of `side` whose top-left pixel is `offset` away in x and y. */
bool dn_box_sum(const DnPlane *in, int offset, int side, DnRect rect, DnPlane *out, DnPlane *spare);

/* Whether any flag is set in that square. */
bool dn_dilate(const DnFlags *in, int offset, int side, DnRect rect, DnFlags *out, DnFlags *spare);

#endif
