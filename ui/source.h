/* The previewed drawable, made readable from background threads. libgimp works only on the main
 * thread, so each read is handed to the main loop, in slices that keep the dialog responsive. */
#ifndef DN_SOURCE_H
#define DN_SOURCE_H

#include <libgimp/gimp.h>

#include "core/layer.h"
#include "ui/dialog.h"

typedef struct {
    GimpDrawable *drawable;
    DnLayer layer;
    DnRect bounds;      /* Of the selected part. */
    const Babl *native; /* How the drawable stores its pixels. */
    const DnDialogHooks *hooks;
    struct DnPixels *codec;
    bool locked[3]; /* A colour that is switched off in the Channels dialog. */
    GeglBuffer *pixels;
    GeglBuffer *selection; /* NULL when there is none. */
    int offset_x, offset_y;
} DnSource;

DnSource *dn_source_new(GimpDrawable *drawable, const DnDialogHooks *hooks);
void dn_source_free(DnSource *source);

/* These wait for the main loop, so they must never be called from it. */
void dn_source_read(const DnSource *source, DnRect rect, const Babl *format, void *pixels);
void dn_source_read_selection(const DnSource *source, DnRect rect, float *weights);
/* In the drawable's own format, to be freed with g_free. NULL when memory is short. */
uint8_t *dn_source_read_native(const DnSource *source, DnRect rect);

static inline size_t dn_source_area(DnRect rect)
{
    return (size_t)rect.width * (size_t)rect.height;
}

static inline size_t dn_source_channels(const DnSource *source)
{
    return (size_t)source->layer.colours + source->layer.alpha;
}

#endif
