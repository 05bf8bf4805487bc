#include "plugin/drawables/selection.h"

#include <string.h>

#include "core/base/plane.h"
#include "plugin/drawables/transfer.h"

enum {
    SIDE = 128,
};

typedef struct {
    uint8_t *values; /* NULL if all are `uniform`. */
    uint8_t uniform;
} Square;

struct DnSelectionCopy {
    int columns, rows;
    Square squares[];
};

static bool copy_square(GeglBuffer *selection, int x, int y, Square *square)
{
    uint8_t values[SIDE * SIDE];
    gegl_buffer_get(selection, GEGL_RECTANGLE(x, y, SIDE, SIDE), 1, babl_format("Y u8"), values,
                    SIDE, GEGL_ABYSS_NONE);
    square->uniform = values[0];
    if (memcmp(values, values + 1, sizeof values - 1) == 0)
        return true;
    square->values = g_try_malloc(sizeof values);
    if (square->values)
        memcpy(square->values, values, sizeof values);
    return square->values != NULL;
}

DnSelectionCopy *dn_selection_copy(GimpDrawable *drawable)
{
    const DnRect squares = dn_cells_under(
        (DnRect){0, 0, gimp_drawable_get_width(drawable), gimp_drawable_get_height(drawable)},
        SIDE);
    const int count = squares.width * squares.height;
    DnSelectionCopy *const copy = g_try_malloc0(sizeof *copy + count * sizeof(Square));
    if (!copy)
        return NULL;
    copy->columns = squares.width;
    copy->rows = squares.height;
    int left = 0, top = 0;
    gimp_drawable_get_offsets(drawable, &left, &top);
    dn_transfer_limit_cache();
    g_autoptr(GeglBuffer) selection = gimp_drawable_get_buffer(
        GIMP_DRAWABLE(gimp_image_get_selection(gimp_item_get_image(GIMP_ITEM(drawable)))));
    for (int i = 0; i < count; i++)
        if (!copy_square(selection, left + i % copy->columns * SIDE, top + i / copy->columns * SIDE,
                         &copy->squares[i])) {
            dn_selection_free(copy);
            return NULL;
        }
    return copy;
}

void dn_selection_free(DnSelectionCopy *copy)
{
    for (int i = 0; i < copy->columns * copy->rows; i++)
        g_free(copy->squares[i].values);
    g_free(copy);
}

bool dn_selection_read(void *copy, DnRect rect, float *selected)
{
    const DnSelectionCopy *const own = copy;
    for (int y = rect.y; y < dn_bottom(rect); y++)
        for (int x = rect.x; x < dn_right(rect); x++) {
            const Square *const square = &own->squares[y / SIDE * own->columns + x / SIDE];
            const uint8_t value =
                square->values ? square->values[y % SIDE * SIDE + x % SIDE] : square->uniform;
            *selected++ = (float)value / UINT8_MAX;
        }
    return true;
}
