/* Makes the pictures that the preview shows, on a background thread. */
#ifndef DN_RENDER_H
#define DN_RENDER_H

#include "ui/preview/finished.h"
#include "ui/preview/screen.h"
#include "ui/preview/source.h"

/* Camera noise is a few levels strong, too faint to judge on grey as it is. */
enum {
    DN_NOISE_GAIN = 4
};

typedef struct {
    DnPictureKind kind;
    DnRect rect;
    int reduction;            /* The surface is that many times smaller than the rectangle. */
    cairo_surface_t *surface; /* NULL while there is none. */
    double masked, selected;  /* Of a mask: the visible pixels that it covers, out of how many. */
} DnPicture;

typedef struct {
    const DnDrawable *drawable;
    DnScreen screen;
    DnPreviewSource source; /* Not for the original or the selection. */
    DnMonitor monitor;
    int threads;
    DnFinished *finished; /* May be NULL. */
    guint generation;     /* Changes with anything that changes the pixels. */
} DnPictureJob;

/* Fills in `picture`, whose kind and rectangle are given, at full size. `recurs` is as in a
 * DnRendering. */
DnStatus dn_render(const DnPictureJob *job, bool recurs, DnPicture *picture);

#endif
