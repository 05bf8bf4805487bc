/* The pixels that the preview has finished, anchored to the layer, so that a pan or a zoom computes
 * only what is new. One thread at a time may use it. */
#ifndef DN_FINISHED_H
#define DN_FINISHED_H

#include <glib.h>

#include "core/base/layer.h"

typedef struct DnFinished DnFinished;

DnFinished *dn_finished_new(int layer_width, int layer_height);
void dn_finished_free(DnFinished *finished);

/* Readies it for a part of `view`. It forgets all under another `key`, and what is out of view when
 * it has grown too large. */
void dn_finished_begin(DnFinished *finished, guint64 key, DnRect view);

/* A rectangle that it lacks in `rect`, grown to whole squares; empty if it has all. */
DnRect dn_finished_missing(const DnFinished *finished, DnRect rect);

/* Takes such a rectangle's packed pixels. False when memory is short. */
bool dn_finished_put(DnFinished *finished, DnRect rect, const guint32 *pixels);

/* Nothing in `rect` may be missing. */
void dn_finished_get(const DnFinished *finished, DnRect rect, guint32 *pixels);

#endif
