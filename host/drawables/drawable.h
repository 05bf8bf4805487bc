/* A drawable as the core's layer. Any thread but the main one may read and write it, while that
 * runs the main loop. */
#ifndef DN_DRAWABLE_H
#define DN_DRAWABLE_H

#include "core/denoise.h"
#include "host/drawables/transfer.h"
#include "host/pixels/pixels.h"

typedef struct {
    GimpDrawable *drawable;
    DnLayer layer;
    const Babl *native; /* How the pixels are stored. */
    DnPixels *codec;
    DnTransfer *pixels;
    int offset_x, offset_y;

    /* These come from dn_drawable_take_selection. */
    DnRect bounds;         /* Of the selected part. */
    DnTransfer *selection; /* NULL when there is none. */
    GimpChannel *selection_copy;
    bool locked[3]; /* A colour that is switched off in the Channels dialog. */
} DnDrawable;

/* With a `format`, its pixels are converted to that. */
DnDrawable *dn_drawable_new(GimpDrawable *drawable, const Babl *format);
void dn_drawable_free(DnDrawable *source);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DnDrawable, dn_drawable_free)

/* As the image has it now. */
void dn_drawable_take_selection(DnDrawable *source);

/* Takes `destination`, into which `region` will be written. */
void dn_drawable_write_to(DnDrawable *source, GeglBuffer *destination, DnRect region);

/* The same for dn_drawable_denoise, whose pixels it starts to fetch. */
void dn_drawable_stream_to(DnDrawable *source, GeglBuffer *destination, DnRect region, int margin);

/* The rest are for other threads. */

/* In any format, to be freed with g_free. NULL when memory is short. */
void *dn_drawable_read(const DnDrawable *source, DnRect rect, const Babl *format);

/* From 0 to 1. False when memory is short. */
bool dn_drawable_read_selection(const DnDrawable *source, DnRect rect, float *weights);

/* For a job. The weights are rounded to 8 bits. */
DnSelection dn_drawable_both_sides(const DnDrawable *source, double outside_strength);

/* A DnWriteFn. */
bool dn_drawable_write(void *source, DnRect rect, const float *pixels);

/* dn_denoise, in memory that does not grow with the region. It sets the job's layer and write. */
DnStatus dn_drawable_denoise(DnDrawable *source, DnJob job);

static inline size_t dn_drawable_area(DnRect rect)
{
    return (size_t)rect.width * (size_t)rect.height;
}

static inline size_t dn_drawable_channels(const DnDrawable *source)
{
    return (size_t)source->layer.colours + source->layer.alpha;
}

#endif
