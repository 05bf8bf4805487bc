/* What a preview shows: anything that can render a region of a drawable. */
#ifndef DN_PREVIEW_SOURCE_H
#define DN_PREVIEW_SOURCE_H

#include <glib.h>

#include "core/base/layer.h"
#include "core/base/status.h"

typedef enum {
    DN_PICTURE_ORIGINAL,
    DN_PICTURE_RESULT,    /* What OK would leave in the layer. */
    DN_PICTURE_MASK,      /* From black to white, and opaque where anything is changed. */
    DN_PICTURE_NOISE,     /* What is removed, around a half. */
    DN_PICTURE_SELECTION, /* Opaque where more than half is selected. */
} DnPictureKind;

typedef struct {
    DnPictureKind kind; /* A result, a mask or noise. */
    DnRect rect;
    DnWriteFn *write;
    void *write_user;
    DnMonitor monitor;
    int threads;
    bool recurs; /* It is most of a view, which a change of settings would ask for again. */
} DnRendering;

typedef struct {
    /* On a background thread, one call at a time. A pixel is the same in every `rect`. */
    DnStatus (*render)(const void *data, const DnRendering *rendering);
    GBytes *data;          /* It does not change. Each render holds a reference. */
    bool leaves_selection; /* The result is also written outside the selection. */
} DnPreviewSource;

#endif
