/* A drawable that background threads can read and write. libgimp works only on the main
 * thread, so each transfer is handed to the main loop, in slices that keep the dialog responsive.
 */
#ifndef DN_DRAWABLE_H
#define DN_DRAWABLE_H

#include <libgimp/gimp.h>

#include "bridge/pixels.h"
#include "core/base/layer.h"

typedef struct {
    GimpDrawable *drawable;
    DnLayer layer;
    DnRect bounds;      /* Of the selected part. */
    const Babl *native; /* How the drawable stores its pixels. */
    DnPixels *codec;
    bool locked[3]; /* A colour that is switched off in the Channels dialog. */
    GeglBuffer *pixels;
    GeglBuffer *selection; /* NULL when there is none. */
    int offset_x, offset_y;
} DnDrawable;

DnDrawable *dn_drawable_new(GimpDrawable *drawable);
/* One that need not be in its image yet. It has no selection, bounds or offset. */
DnDrawable *dn_drawable_new_unplaced(GimpDrawable *drawable);
void dn_drawable_free(DnDrawable *source);

/* These wait for the main loop, so they must never be called from it. */
void dn_drawable_read(const DnDrawable *source, DnRect rect, const Babl *format, void *pixels);
void dn_drawable_read_selection(const DnDrawable *source, DnRect rect, float *weights);
/* A DnReadFn, for a drawable with a selection. It rounds to 8 bits, as the procedure does. */
bool dn_drawable_selection_for_core(void *source, DnRect rect, float *weights);
void dn_drawable_write(const DnDrawable *target, DnRect rect, uint8_t *native);
/* In the drawable's own format, to be freed with g_free. NULL when memory is short. */
uint8_t *dn_drawable_read_native(const DnDrawable *source, DnRect rect);

static inline size_t dn_drawable_area(DnRect rect)
{
    return (size_t)rect.width * (size_t)rect.height;
}

static inline size_t dn_drawable_channels(const DnDrawable *source)
{
    return (size_t)source->layer.colours + source->layer.alpha;
}

#endif
