#include "ui/preview/finished.h"

#include "core/base/plane.h"

enum {
    PIXELS_MAX = 32 * 1000 * 1000, /* 130 MB. */
};

typedef struct {
    DnRect rect;
    cairo_surface_t *surface;
} Piece;

static bool overlap(DnRect a, DnRect b)
{
    const DnRect common = dn_intersect(a, b);
    return common.width > 0 && common.height > 0;
}

static void keep_only(DnFinished *finished, DnRect rect)
{
    for (GSList **link = &finished->pieces; *link;) {
        Piece *const piece = (*link)->data;
        if (overlap(piece->rect, rect)) {
            link = &(*link)->next;
            continue;
        }
        finished->pixels -= (size_t)piece->rect.width * piece->rect.height;
        cairo_surface_destroy(piece->surface);
        g_free(piece);
        *link = g_slist_delete_link(*link, *link);
    }
}

void dn_finished_clear(DnFinished *finished)
{
    keep_only(finished, (DnRect){0});
}

void dn_finished_begin(DnFinished *finished, guint64 key, DnRect view)
{
    if (finished->pixels > PIXELS_MAX)
        keep_only(finished, view);
    if (finished->pixels > PIXELS_MAX || key != finished->key)
        dn_finished_clear(finished);
    finished->key = key;
}

static cairo_rectangle_int_t for_cairo(DnRect rect)
{
    return (cairo_rectangle_int_t){rect.x, rect.y, rect.width, rect.height};
}

DnRect dn_finished_missing(const DnFinished *finished, DnRect rect)
{
    cairo_rectangle_int_t part = for_cairo(rect);
    cairo_region_t *const missing = cairo_region_create_rectangle(&part);
    for (const GSList *link = finished->pieces; link; link = link->next) {
        part = for_cairo(((const Piece *)link->data)->rect);
        cairo_region_subtract_rectangle(missing, &part);
    }
    part = (cairo_rectangle_int_t){0};
    if (!cairo_region_is_empty(missing))
        cairo_region_get_rectangle(missing, 0, &part);
    cairo_region_destroy(missing);
    return (DnRect){part.x, part.y, part.width, part.height};
}

void dn_finished_put(DnFinished *finished, DnRect rect, cairo_surface_t *surface)
{
    finished->pieces =
        g_slist_prepend(finished->pieces, g_memdup2(&(Piece){rect, surface}, sizeof(Piece)));
    finished->pixels += (size_t)rect.width * rect.height;
}

void dn_finished_get(const DnFinished *finished, DnRect rect, cairo_surface_t *surface)
{
    cairo_t *const cr = cairo_create(surface);
    cairo_set_operator(cr, CAIRO_OPERATOR_SOURCE);
    for (const GSList *link = finished->pieces; link; link = link->next) {
        const Piece *const piece = link->data;
        const DnRect part = dn_intersect(piece->rect, rect);
        if (!overlap(piece->rect, rect))
            continue;
        cairo_set_source_surface(cr, piece->surface, piece->rect.x - rect.x,
                                 piece->rect.y - rect.y);
        cairo_rectangle(cr, part.x - rect.x, part.y - rect.y, part.width, part.height);
        cairo_fill(cr);
    }
    cairo_destroy(cr);
    cairo_surface_flush(surface);
}
