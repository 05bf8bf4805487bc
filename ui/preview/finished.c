#include "ui/preview/finished.h"

#include <string.h>

#include "core/base/plane.h"

enum {
    SQUARE = 16, /* The side of what is finished or not as a whole. */
    PAGE = 256,  /* The side of what is allocated together. */
    PAGE_SQUARES = PAGE / SQUARE,
    PAGES_MAX = 500, /* 130 MB, which holds 32 megapixels. */
};

typedef struct {
    guint32 pixels[PAGE][PAGE];
    bool done[PAGE_SQUARES][PAGE_SQUARES];
} Page;

struct DnFinished {
    DnRect layer;
    int columns, rows, count;
    guint64 key;
    Page **pages;
};

DnFinished *dn_finished_new(int layer_width, int layer_height)
{
    const DnRect layer = {0, 0, layer_width, layer_height}, pages = dn_cells_under(layer, PAGE);
    DnFinished *const finished = g_new(DnFinished, 1);
    *finished = (DnFinished){.layer = layer,
                             .columns = pages.width,
                             .rows = pages.height,
                             .pages = g_new0(Page *, (size_t)pages.width * pages.height)};
    return finished;
}

static void keep_only(DnFinished *finished, DnRect rect)
{
    for (int i = 0; i < finished->columns * finished->rows; i++) {
        const DnRect page = {i % finished->columns * PAGE, i / finished->columns * PAGE, PAGE,
                             PAGE};
        const DnRect common = dn_intersect(page, rect);
        if (finished->pages[i] && (common.width <= 0 || common.height <= 0)) {
            g_clear_pointer(&finished->pages[i], g_free);
            finished->count--;
        }
    }
}

void dn_finished_free(DnFinished *finished)
{
    keep_only(finished, (DnRect){0});
    g_free((void *)finished->pages);
    g_free(finished);
}

void dn_finished_begin(DnFinished *finished, guint64 key, DnRect view)
{
    if (finished->count > PAGES_MAX)
        keep_only(finished, view);
    if (finished->count > PAGES_MAX || key != finished->key)
        keep_only(finished, (DnRect){0});
    finished->key = key;
}

static Page **page_at(const DnFinished *finished, int x, int y)
{
    return &finished->pages[y / PAGE * finished->columns + x / PAGE];
}

/* How many of one row of squares are missing, from its left end on. */
static int missing_run(const DnFinished *finished, DnRect squares)
{
    int count = 0;
    for (int x = squares.x; x < dn_right(squares); x++, count++) {
        const Page *const page = *page_at(finished, x * SQUARE, squares.y * SQUARE);
        if (page && page->done[squares.y % PAGE_SQUARES][x % PAGE_SQUARES])
            break;
    }
    return count;
}

DnRect dn_finished_missing(const DnFinished *finished, DnRect rect)
{
    const DnRect all = dn_cells_under(rect, SQUARE);
    for (int y = all.y; y < dn_bottom(all); y++)
        for (int x = all.x; x < dn_right(all); x++) {
            DnRect found = {x, y, missing_run(finished, (DnRect){x, y, dn_right(all) - x, 1}), 1};
            if (found.width == 0)
                continue;
            while (dn_bottom(found) < dn_bottom(all) &&
                   missing_run(finished, (DnRect){x, dn_bottom(found), found.width, 1}) ==
                       found.width)
                found.height++;
            return dn_intersect(dn_pixels_of(found, SQUARE), finished->layer);
        }
    return (DnRect){0};
}

bool dn_finished_put(DnFinished *finished, DnRect rect, const guint32 *pixels)
{
    for (int y = rect.y; y < dn_bottom(rect); y++)
        for (int x = rect.x; x < dn_right(rect); x += SQUARE) {
            Page **const page = page_at(finished, x, y);
            if (!*page) {
                *page = g_try_new0(Page, 1);
                if (!*page)
                    return false;
                finished->count++;
            }
            const int length = MIN(SQUARE, dn_right(rect) - x);
            memcpy(&(*page)->pixels[y % PAGE][x % PAGE], pixels, length * sizeof *pixels);
            pixels += length;
            (*page)->done[y % PAGE / SQUARE][x % PAGE / SQUARE] =
                y % SQUARE == SQUARE - 1 || y == dn_bottom(rect) - 1;
        }
    return true;
}

void dn_finished_get(const DnFinished *finished, DnRect rect, guint32 *pixels)
{
    for (int y = rect.y; y < dn_bottom(rect); y++)
        for (int x = rect.x, length; x < dn_right(rect); x += length, pixels += length) {
            length = MIN(PAGE - x % PAGE, dn_right(rect) - x);
            memcpy(pixels, &(*page_at(finished, x, y))->pixels[y % PAGE][x % PAGE],
                   length * sizeof *pixels);
        }
}
