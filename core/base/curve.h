/* How the noise's variance follows brightness. */
#ifndef DN_CURVE_H
#define DN_CURVE_H

#include "core/base/maths.h"

enum {
    DN_KNOTS = 9, /* Evenly spaced from black to white. */
};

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

#endif
