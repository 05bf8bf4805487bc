/* Makes the pictures that the preview shows, on a background thread. */
#ifndef DN_RENDER_H
#define DN_RENDER_H

#include "core/denoise.h"
#include "ui/preview/screen.h"

typedef enum {
    DN_PICTURE_ORIGINAL,
    DN_PICTURE_RESULT, /* What OK would leave in the layer. */
    DN_PICTURE_MASK,   /* White where DCT2net works, and opaque where anything does. */
    DN_PICTURE_NOISE,
    DN_PICTURE_SELECTION, /* Opaque where more than half is selected. */
} DnPictureKind;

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

/* Fills in `picture`, whose kind and rectangle are given, at full size. `job` brings the settings,
 * findings, transform, selection, cache, threads and monitor. */
DnStatus dn_render(const DnDrawable *source, const DnScreen *screen, DnJob job, DnPicture *picture);

#endif
