#define _DEFAULT_SOURCE /* For madvise. */
#include "core/base/plane.h"

#include <stdlib.h>
#include <string.h>

#if defined(__linux__)
#include <sys/mman.h>
#include <unistd.h>
#endif

enum {
    LINE = 64, /* Bytes in a cache line. */
    LARGE_BUFFER = 1 << 20,
};

/* A walk down a plane meets a new small page at each row. Neighbouring buffers share huge ones. */
static void ask_for_huge_pages(const DnBuffer *buffer)
{
#if defined(MADV_HUGEPAGE)
    const size_t before = (uintptr_t)buffer->block % (size_t)sysconf(_SC_PAGESIZE);
    if (buffer->capacity >= LARGE_BUFFER)
        (void)madvise((char *)buffer->block - before, before + buffer->capacity, MADV_HUGEPAGE);
#else
    (void)buffer;
#endif
}

void *dn_buffer_reserve(DnBuffer *buffer, size_t bytes)
{
    if (bytes + LINE > buffer->capacity) {
        dn_buffer_release(buffer);
        buffer->block = calloc(bytes + LINE, 1);
        if (!buffer->block)
            return NULL;
        buffer->capacity = bytes + LINE;
        ask_for_huge_pages(buffer);
    }
    return (char *)buffer->block + (LINE - (uintptr_t)buffer->block % LINE) % LINE;
}

void dn_buffer_release(DnBuffer *buffer)
{
    free(buffer->block);
    *buffer = (DnBuffer){0};
}

bool dn_plane_shape(DnPlane *plane, DnRect rect)
{
    /* An odd number of lines, so that a column spreads over all of the cache's sets. */
    const int floats = LINE / sizeof(float);
    plane->rect = rect;
    plane->stride = dn_round_up(rect.width + DN_ROW_SLACK, floats) | floats;
    plane->data = dn_buffer_reserve(&plane->buffer, plane->stride * rect.height * sizeof(float));
    return plane->data != NULL;
}

bool dn_plane_zeros(DnPlane *plane, DnRect rect)
{
    if (!dn_plane_shape(plane, rect))
        return false;
    memset(plane->data, 0, plane->stride * rect.height * sizeof(float));
    return true;
}

bool dn_flags_zeros(DnFlags *flags, DnRect rect)
{
    const size_t area = (size_t)rect.width * rect.height;
    flags->rect = rect;
    flags->stride = rect.width;
    flags->data = dn_buffer_reserve(&flags->buffer, area);
    if (flags->data)
        memset(flags->data, 0, area);
    return flags->data != NULL;
}

void dn_plane_add(const DnPlane *addend, float share, DnRect rect, const DnPlane *plane)
{
    for (int y = rect.y; y < dn_bottom(rect); y++) {
        const float *restrict const in = dn_at(addend, rect.x, y);
        float *restrict const out = dn_at(plane, rect.x, y);
        for (int x = 0; x < rect.width; x++)
            out[x] += share * in[x];
    }
}

bool dn_plane_difference(const DnPlane *a, const DnPlane *b, DnRect rect, DnPlane *out)
{
    if (!dn_plane_shape(out, rect))
        return false;
    for (int y = rect.y; y < dn_bottom(rect); y++) {
        const float *const from = dn_at(a, rect.x, y), *const less = dn_at(b, rect.x, y);
        float *restrict const row = dn_at(out, rect.x, y);
        for (int x = 0; x < rect.width; x++)
            row[x] = from[x] - less[x];
    }
    return true;
}

bool dn_flags_any(const DnFlags *flags)
{
    return memchr(flags->data, 1, (size_t)flags->stride * flags->rect.height) != NULL;
}

DnRect dn_intersect(DnRect a, DnRect b)
{
    const int x = dn_max(a.x, b.x), y = dn_max(a.y, b.y);
    return (DnRect){x, y, dn_min(dn_right(a), dn_right(b)) - x,
                    dn_min(dn_bottom(a), dn_bottom(b)) - y};
}

DnRect dn_cells_under(DnRect rect, int side)
{
    const int x = dn_floor_div(rect.x, side), y = dn_floor_div(rect.y, side);
    return (DnRect){x, y, dn_floor_div(dn_right(rect) - 1, side) + 1 - x,
                    dn_floor_div(dn_bottom(rect) - 1, side) + 1 - y};
}

DnRect dn_pixels_of(DnRect cells, int side)
{
    return (DnRect){cells.x * side, cells.y * side, cells.width * side, cells.height * side};
}

DnRect dn_cells_between(DnRect rect, int side)
{
    const int left = dn_cell_before(rect.x, side), top = dn_cell_before(rect.y, side);
    return (DnRect){left, top, dn_cell_before(dn_right(rect) - 1, side) + 2 - left,
                    dn_cell_before(dn_bottom(rect) - 1, side) + 2 - top};
}

bool dn_layer_contains(const DnLayer *layer, DnRect rect)
{
    return rect.x >= 0 && rect.y >= 0 && rect.width > 0 && rect.height > 0 &&
           rect.width <= layer->width - rect.x && rect.height <= layer->height - rect.y;
}

void dn_plane_scale(float factor, DnRect rect, const DnPlane *plane)
{
    for (int y = rect.y; y < dn_bottom(rect); y++) {
        float *const row = dn_at(plane, rect.x, y);
        for (int x = 0; x < rect.width; x++)
            row[x] *= factor;
    }
}
