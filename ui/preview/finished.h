/* The pixels that the preview has finished, anchored to the layer, so that a pan or a zoom computes
 * only what is new. One thread at a time may use it. */
#ifndef DN_FINISHED_H
#define DN_FINISHED_H

#include <cairo.h>
#include <glib.h>

#include "core/base/layer.h"

/* Starts zeroed. */
typedef struct {
    guint64 key;
    GSList *pieces;
    size_t pixels;
} DnFinished;

void dn_finished_clear(DnFinished *finished);

/* Readies it for a part of `view`. It forgets all under another `key`, and what is out of view when
 * it has grown too large. */
void dn_finished_begin(DnFinished *finished, guint64 key, DnRect view);

/* A rectangle that it lacks in `rect`; empty if it has all. */
DnRect dn_finished_missing(const DnFinished *finished, DnRect rect);

/* Takes the surface. */
void dn_finished_put(DnFinished *finished, DnRect rect, cairo_surface_t *surface);

/* Copies `rect`, of which nothing is missing, into a surface of its size. */
void dn_finished_get(const DnFinished *finished, DnRect rect, cairo_surface_t *surface);

#endif
