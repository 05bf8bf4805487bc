/* Compares the broad tones of a frame with the reference's, to even out a flicker. */
#ifndef DN_TONES_H
#define DN_TONES_H

#include "core/burst/flow.h"
#include "core/burst/pyramid.h"

/* For each colour, what a value v gains: a quadratic in v held within `lowest` and `highest`.
 * Beyond the tones that the picture has, nothing is known. All 0 changes nothing. */
typedef struct {
    float terms[DN_CHANNELS][3];
    float lowest[DN_CHANNELS], highest[DN_CHANNELS];
} DnTones;

typedef struct {
    const DnPyramid *reference, *frame;
    const DnFlow *flow;
    int colours, reduction;
} DnToneComparison;

/* `resemblance` gets the correlation of their local contrasts, from -1 to 1. False when memory is
 * short. */
bool dn_tones_compare(const DnToneComparison *comparison, DnTones *tones, float *resemblance);

/* How far they steepen the middle of the frame's tones, and with them its noise. */
float dn_tones_slope(const DnTones *tones, int colours);

/* A layer as it would be with the reference's tones. It reads through `toned`, which has to live.
 */
typedef struct {
    const DnLayer *layer;
    const DnTones *tones;
} DnTonedLayer;

DnLayer dn_toned_layer(DnTonedLayer *toned);

#endif
