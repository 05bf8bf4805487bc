/* Rectangles of floats or flags, addressed in the layer's coordinates. */
#ifndef DN_PLANE_H
#define DN_PLANE_H

#include <stddef.h>
#include <stdint.h>

#include "core/base/layer.h"
#include "core/base/maths.h"

enum {
    /* A row may be read, or have zeros added to it, this many floats past its end. */
    DN_ROW_SLACK = 16,
};

/* Memory that only grows, so that one tile after another reuses it. Starts zeroed. */
typedef struct {
    void *block;
    size_t capacity;
} DnBuffer;

typedef struct {
    DnRect rect;
    ptrdiff_t stride;
    float *data;
    DnBuffer buffer;
} DnPlane;

/* 0 or 1 for each pixel. */
typedef struct {
    DnRect rect;
    ptrdiff_t stride;
    uint8_t *data;
    DnBuffer buffer;
} DnFlags;

/* Aligned to 64 bytes; NULL when memory is short. The contents are not kept. */
void *dn_buffer_reserve(DnBuffer *buffer, size_t bytes);
void dn_buffer_release(DnBuffer *buffer);

/* These return false when memory is short. `shape` leaves the contents undefined. */
bool dn_plane_shape(DnPlane *plane, DnRect rect);
bool dn_plane_zeros(DnPlane *plane, DnRect rect);
bool dn_flags_zeros(DnFlags *flags, DnRect rect);

/* plane += share * addend, in `rect`. */
void dn_plane_add(const DnPlane *addend, float share, DnRect rect, const DnPlane *plane);

void dn_plane_scale(float factor, DnRect rect, const DnPlane *plane);

/* Shapes `out` as `rect`, and sets it to a - b. False when memory is short. */
bool dn_plane_difference(const DnPlane *a, const DnPlane *b, DnRect rect, DnPlane *out);

bool dn_flags_any(const DnFlags *flags);

static inline float *dn_at(const DnPlane *plane, int x, int y)
{
    return plane->data + (y - plane->rect.y) * plane->stride + (x - plane->rect.x);
}

static inline uint8_t *dn_flag_at(const DnFlags *flags, int x, int y)
{
    return flags->data + (y - flags->rect.y) * flags->stride + (x - flags->rect.x);
}

static inline int dn_right(DnRect rect)
{
    return rect.x + rect.width;
}

static inline int dn_bottom(DnRect rect)
{
    return rect.y + rect.height;
}

DnRect dn_intersect(DnRect a, DnRect b);

/* The cells of `side` by `side` pixels that `rect` touches, and the pixels of cells. */
DnRect dn_cells_under(DnRect rect, int side);
DnRect dn_pixels_of(DnRect cells, int side);

/* For enlarging: the cell whose centre is at or before that of pixel i, and the cells between whose
 * centres `rect` lies. */
static inline int dn_cell_before(int i, int side)
{
    return dn_floor_div(i - side / 2, side);
}

DnRect dn_cells_between(DnRect rect, int side);

bool dn_layer_contains(const DnLayer *layer, DnRect rect);

#endif
