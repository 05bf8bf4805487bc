/* The new layer that a burst is merged into. The image changes only when it is committed. */
#ifndef DN_BURST_RESULT_H
#define DN_BURST_RESULT_H

#include "host/drawables/drawable.h"

typedef struct {
    GimpImage *image;
    GimpImage *deeper; /* Holds the layer, if the image is to go from 8 bits to 16. */
    GimpLayer *layer;
    const DnDrawable *reference;
    uint64_t digest;    /* Of its pixels. */
    DnDrawable *target; /* Reads the reference in the layer's format, and writes the layer. */
} DnBurstResult;

/* It has the reference's place, size and alpha. Clear it whatever this returns. */
bool dn_result_open(DnBurstResult *result, const DnDrawable *reference, bool deep, GError **error);
void dn_result_clear(DnBurstResult *result);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DnBurstResult, dn_result_clear)

/* Puts the layer above `top`, as one undo step, and returns it; or else NULL. */
GimpLayer *dn_result_commit(DnBurstResult *result, GimpItem *top, GError **error);

#endif
