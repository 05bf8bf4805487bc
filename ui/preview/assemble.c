#include "ui/preview/assemble.h"

#include "core/base/plane.h"

enum {
    PART_SIDE = 3 * DN_TILE,
    SQUARE = 16, /* What is finished is rounded out to these, which keeps slivers away. */
    /* Above this, as in a maximised window on a large monitor, the cache would pass 400 MB. */
    CACHED_PIXELS_MAX = 2500 * 1000,
};

static bool is_cached(const DnPictureJob *job, DnRect view)
{
    return job->finished && dn_drawable_area(view) <= CACHED_PIXELS_MAX;
}

static guint32 *pixels_of(const DnPicture *picture)
{
    return (guint32 *)cairo_image_surface_get_data(picture->surface);
}

/* A source's cache serves the sliders, so a strip that a pan has uncovered does not displace it. */
static DnStatus finish(const DnPictureJob *job, DnRect view, const DnPicture *picture)
{
    const DnRect wanted = dn_intersect(dn_pixels_of(dn_cells_under(picture->rect, SQUARE), SQUARE),
                                       dn_layer_rect(&job->drawable->layer));
    for (;;) {
        DnPicture piece = {.kind = picture->kind,
                           .rect = dn_finished_missing(job->finished, wanted)};
        if (piece.rect.width == 0)
            return DN_OK;
        const bool recurs =
            is_cached(job, view) && 2 * dn_drawable_area(piece.rect) > dn_drawable_area(view);
        const DnStatus status = dn_render(job, recurs, &piece);
        if (status != DN_OK)
            return status;
        dn_finished_put(job->finished, piece.rect, piece.surface);
    }
}

static DnStatus render_full_size(const DnPictureJob *job, DnRect view, DnPicture *picture)
{
    if (!job->finished)
        return dn_render(job, false, picture);
    dn_finished_begin(job->finished, (guint64)job->generation << 32 | picture->kind, view);
    const DnStatus status = finish(job, view, picture);
    if (status != DN_OK)
        return status;
    guint32 *pixels = NULL;
    picture->surface = dn_surface_new(picture->rect.width, picture->rect.height, &pixels);
    if (!picture->surface)
        return DN_ERROR_MEMORY;
    dn_finished_get(job->finished, picture->rect, picture->surface);
    return DN_OK;
}

/* Of the premultiplied pixels in `cell`. */
static guint32 average(const guint32 *pixels, size_t stride, DnRect cell)
{
    guint32 sums[4] = {0}, mean = 0;
    for (int y = cell.y; y < dn_bottom(cell); y++)
        for (int x = cell.x; x < dn_right(cell); x++)
            for (int c = 0; c < 4; c++)
                sums[c] += pixels[y * stride + x] >> 8 * c & 0xFF;
    const guint32 count = (guint32)(cell.width * cell.height);
    for (int c = 0; c < 4; c++)
        mean |= (sums[c] + count / 2) / count << 8 * c;
    return mean;
}

static void add_part(DnPicture *whole, guint32 *pixels, const DnPicture *part)
{
    const int side = whole->reduction;
    const size_t stride = (size_t)cairo_image_surface_get_width(whole->surface);
    const guint32 *const from = pixels_of(part);
    const DnRect all = {0, 0, part->rect.width, part->rect.height};
    pixels +=
        (part->rect.y - whole->rect.y) / side * stride + (part->rect.x - whole->rect.x) / side;
    for (int y = 0; y < all.height; y += side)
        for (int x = 0; x < all.width; x += side)
            pixels[y / side * stride + x / side] =
                average(from, (size_t)all.width, dn_intersect(all, (DnRect){x, y, side, side}));
}

static DnStatus render_reduced(const DnPictureJob *job, DnPicture *picture)
{
    const DnRect rect = picture->rect;
    const int reduction = picture->reduction;
    const int side =
        is_cached(job, rect) ? MAX(rect.width, rect.height) : dn_round_up(PART_SIDE, reduction);
    guint32 *pixels = NULL;
    picture->surface = dn_surface_new((rect.width - 1) / reduction + 1,
                                      (rect.height - 1) / reduction + 1, &pixels);
    DnStatus status = picture->surface ? DN_OK : DN_ERROR_MEMORY;
    for (int y = rect.y; status == DN_OK && y < dn_bottom(rect); y += side)
        for (int x = rect.x; status == DN_OK && x < dn_right(rect); x += side) {
            DnPicture part = {.kind = picture->kind,
                              .rect = dn_intersect(rect, (DnRect){x, y, side, side})};
            status = job->monitor.report(job->monitor.user, 0) ? render_full_size(job, rect, &part)
                                                               : DN_CANCELLED;
            if (status == DN_OK)
                add_part(picture, pixels, &part);
            cairo_surface_destroy(part.surface);
        }
    return status;
}

static void to_stencil(DnPicture *mask)
{
    guint32 *const pixels = pixels_of(mask);
    const size_t count = (size_t)cairo_image_surface_get_width(mask->surface) *
                         cairo_image_surface_get_height(mask->surface);
    for (size_t i = 0; i < count; i++) {
        const guint32 white = pixels[i] & 0xFF, alpha = pixels[i] >> 24;
        mask->masked += white / 255.0;
        mask->selected += alpha / 255.0;
        pixels[i] = 0x01010101U * white;
    }
}

DnStatus dn_assemble(const DnPictureJob *job, DnPicture *picture)
{
    const DnStatus status = picture->reduction == 1 ? render_full_size(job, picture->rect, picture)
                                                    : render_reduced(job, picture);
    if (status != DN_OK)
        return status;
    if (picture->kind == DN_PICTURE_MASK)
        to_stencil(picture);
    cairo_surface_mark_dirty(picture->surface);
    return DN_OK;
}
