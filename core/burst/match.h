/* Compares one window of the reference with a frame, at one level of their pyramids. */
#ifndef DN_MATCH_H
#define DN_MATCH_H

#include "core/burst/flow.h"
#include "core/burst/pyramid.h"
#include "core/kernels/kernels.h"

/* The noise of nearby pixels is alike, so a window has about this many independent values. */
#define DN_WINDOW_FREEDOM 36.0F

typedef struct {
    const DnKernels *kernels;
    const DnPlane *reference, *frame;
    float contrast; /* Multiplies the frame, to undo a flicker. */
} DnLevelPair;

/* Of DN_DCT by DN_DCT pixels. Its values and slopes are less their means. */
typedef struct {
    const DnLevelPair *pair;
    int x, y;
    float values[DN_DCT_AREA], across[DN_DCT_AREA], down[DN_DCT_AREA];
    float structure[3]; /* The sums of the slopes' products: xx, xy, yy. */
} DnWindow;

void dn_window_read(const DnLevelPair *pair, int x, int y, DnWindow *window);

/* Whether it holds more than noise, whose slopes are steep for its values. */
bool dn_window_has_detail(const DnWindow *window);

/* The squared difference, less its mean. Infinite if the shift leads out of the frame. */
float dn_window_cost(const DnWindow *window, DnVector shift);

/* The best of the whole shifts up to `range` from one. */
DnVector dn_window_search(const DnWindow *window, DnVector around, int range);

typedef struct {
    DnVector shift;
    float cost;
    /* One over the shift's covariance: xx, xy, yy. It is 0 along a direction in which the window
     * has no detail above the noise, or none that the frame shares. */
    float precision[3];
    float unexplained; /* The window's detail, if the frame does not share it; and else 0. */
} DnMatch;

/* By Lucas and Kanade's steps, from within about a pixel. */
DnMatch dn_window_refine(const DnWindow *window, DnVector start);

#endif
