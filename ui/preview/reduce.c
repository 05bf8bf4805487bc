#include "ui/preview/reduce.h"

#include "core/base/plane.h"

enum {
    PART_SIDE = 3 * DN_TILE,
};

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
    const guint32 *const from = (const guint32 *)cairo_image_surface_get_data(part->surface);
    const DnRect all = {0, 0, part->rect.width, part->rect.height};
    pixels +=
        (part->rect.y - whole->rect.y) / side * stride + (part->rect.x - whole->rect.x) / side;
    for (int y = 0; y < all.height; y += side)
        for (int x = 0; x < all.width; x += side)
            pixels[y / side * stride + x / side] =
                average(from, (size_t)all.width, dn_intersect(all, (DnRect){x, y, side, side}));
    whole->masked += part->masked;
    whole->selected += part->selected;
}

DnStatus dn_render_reduced(const DnDrawable *source, const DnScreen *screen, DnJob job,
                           DnPicture *picture)
{
    if (picture->reduction == 1)
        return dn_render(source, screen, job, picture);
    const DnRect rect = picture->rect;
    const int reduction = picture->reduction, side = dn_round_up(PART_SIDE, reduction);
    guint32 *pixels = NULL;
    picture->surface = dn_surface_new((rect.width - 1) / reduction + 1,
                                      (rect.height - 1) / reduction + 1, &pixels);
    if (!picture->surface)
        return DN_ERROR_MEMORY;
    job.cache = NULL;
    DnStatus status = DN_OK;
    for (int y = rect.y; status == DN_OK && y < dn_bottom(rect); y += side)
        for (int x = rect.x; status == DN_OK && x < dn_right(rect); x += side) {
            DnPicture part = {.kind = picture->kind,
                              .rect = dn_intersect(rect, (DnRect){x, y, side, side})};
            status = job.monitor.report(job.monitor.user, 0) ? dn_render(source, screen, job, &part)
                                                             : DN_CANCELLED;
            if (status == DN_OK)
                add_part(picture, pixels, &part);
            cairo_surface_destroy(part.surface);
        }
    cairo_surface_mark_dirty(picture->surface);
    return status;
}
