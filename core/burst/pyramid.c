#include "core/burst/pyramid.h"

#include <string.h>

#include "core/base/basis.h"

enum {
    /* Finer detail is mostly under the noise, and adds little to a shift's precision. */
    MOST_PIXELS = 7000000,
    SMALLEST_TOP = 128, /* The longer side, from which a level is halved again. */
    BAND = 128,         /* Rows that are read at once: GIMP's tiles. */
};

DnPyramidShape dn_pyramid_shape(const DnLayer *reference, DnEncoding encoding)
{
    DnPyramidShape shape = {1, 1, encoding};
    while ((double)reference->width * reference->height >
           (double)MOST_PIXELS * shape.reduction * shape.reduction)
        shape.reduction *= 2;
    const int longer = dn_max(reference->width, reference->height) / shape.reduction;
    const int shorter = dn_min(reference->width, reference->height) / shape.reduction;
    while (shape.levels < DN_LEVELS_MAX && longer >> (shape.levels - 1) > SMALLEST_TOP &&
           shorter >> shape.levels >= 2 * DN_DCT)
        shape.levels++;
    return shape;
}

static bool shape_level(DnPlane *level, int width, int height)
{
    return dn_plane_zeros(
        level, dn_grow((DnRect){0, 0, dn_max(width, 1), dn_max(height, 1)}, DN_PYRAMID_BORDER));
}

/* A hole takes the value before it in its row, which makes no new edge. */
static void add_luma(const DnSource *band, int reduction, const DnPlane *level)
{
    const DnRect rect = dn_level_rect(level), read = band->read;
    const int width = dn_min(rect.width * reduction, read.width);
    const float share = 1.0F / (float)(reduction * reduction);
    for (int y = read.y; y < dn_min(dn_bottom(read), rect.height * reduction); y++) {
        float *const in = dn_at(&band->planes[0], 0, y), *const out =
                                                             dn_at(level, 0, y / reduction);
        const uint8_t *const holes = dn_flag_at(&band->holes, 0, y);
        const uint8_t *const first = band->has_holes ? memchr(holes, 0, width) : NULL;
        for (int x = 0; first && x < width; x++)
            in[x] = holes[x] ? in[x < first - holes ? first - holes : x - 1] : in[x];
        for (int i = 0; i < reduction; i++)
            for (ptrdiff_t x = 0; x < width / reduction; x++)
                out[x] += share * in[x * reduction + i];
    }
}

static void add_colours(const DnSource *band, int side, const DnPlane *colours)
{
    const DnRect cells = colours->rect, read = band->read;
    const float share = 1.0F / (float)(side * side);
    for (int y = read.y; y < dn_min(dn_bottom(read), cells.height * side); y++)
        for (int x = 0; x < cells.width; x++) {
            const float *const pixels = dn_source_pixel(band, x * side, y);
            const bool holed = dn_source_has_hole(band, (DnRect){x * side, y, side, 1});
            for (int c = 0; c < band->colours; c++) {
                float sum = 0;
                for (ptrdiff_t i = 0; i < side; i++)
                    sum += pixels[i * band->pixel_floats + c];
                *dn_at(&colours[c], x, y / side) += holed ? NAN : share * sum;
            }
        }
}

static void repeat_border(const DnPlane *level)
{
    const DnRect rect = dn_level_rect(level);
    for (int y = 0; y < rect.height; y++) {
        float *const row = dn_at(level, 0, y);
        for (int i = 1; i <= DN_PYRAMID_BORDER; i++) {
            row[-i] = row[0];
            row[rect.width - 1 + i] = row[rect.width - 1];
        }
    }
    for (int i = 1; i <= DN_PYRAMID_BORDER; i++)
        for (int side = 0; side < 2; side++)
            memcpy(dn_at(level, level->rect.x, side ? rect.height - 1 + i : -i),
                   dn_at(level, level->rect.x, side ? rect.height - 1 : 0),
                   level->rect.width * sizeof(float));
}

/* By 1, 2, 1 each way, in place. */
static bool blur(const DnPlane *level)
{
    const DnRect rect = dn_level_rect(level);
    const int width = rect.width + 2;
    float *const above = malloc(2 * (size_t)width * sizeof *above), *const sums = above + width;
    if (!above)
        return false;
    repeat_border(level);
    memcpy(above, dn_at(level, -1, -1), width * sizeof *above);
    for (int y = 0; y < rect.height; y++) {
        float *const row = dn_at(level, -1, y);
        for (int x = 0; x < width; x++) {
            sums[x] = above[x] + 2 * row[x] + row[x + level->stride];
            above[x] = row[x];
        }
        for (int x = 1; x + 1 < width; x++)
            row[x] = (sums[x - 1] + 2 * sums[x] + sums[x + 1]) / 16;
    }
    repeat_border(level);
    free(above);
    return true;
}

static bool halve(const DnPlane *level, DnPlane *half)
{
    if (!shape_level(half, dn_level_rect(level).width / 2, dn_level_rect(level).height / 2))
        return false;
    const DnRect rect = dn_level_rect(half);
    for (int y = 0; y < rect.height; y++) {
        const float *const upper = dn_at(level, 0, 2 * y), *const lower = upper + level->stride;
        for (ptrdiff_t x = 0; x < rect.width; x++)
            dn_at(half, 0, y)[x] =
                (upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1]) / 4;
    }
    return blur(half);
}

DnStatus dn_pyramid_read(const DnLayer *layer, DnPyramidShape shape, DnTeam *team,
                         DnPyramid *pyramid)
{
    const int cell = DN_TONE_CELL * shape.reduction;
    bool allocated = shape_level(pyramid->levels, layer->width / shape.reduction,
                                 layer->height / shape.reduction);
    for (int c = 0; c < layer->colours; c++)
        allocated =
            allocated && dn_plane_zeros(&pyramid->colours[c],
                                        (DnRect){0, 0, layer->width / cell, layer->height / cell});
    DnStatus status = allocated ? DN_OK : DN_ERROR_MEMORY;
    DnSource band = {0};
    for (int y = 0; status == DN_OK && y < layer->height; y += BAND) {
        const DnRect rect = {0, y, layer->width, dn_min(BAND, layer->height - y)};
        status = dn_source_read(&band, layer, rect, shape.encoding);
        if (status != DN_OK)
            break;
        add_luma(&band, shape.reduction, pyramid->levels);
        add_colours(&band, cell, pyramid->colours);
        status = dn_team_advance(team, (int64_t)rect.width * rect.height);
    }
    dn_source_release(&band);
    allocated = status != DN_OK || blur(pyramid->levels);
    for (int i = 1; status == DN_OK && allocated && i < shape.levels; i++)
        allocated = halve(&pyramid->levels[i - 1], &pyramid->levels[i]);
    return allocated ? status : DN_ERROR_MEMORY;
}

void dn_pyramid_release(DnPyramid *pyramid)
{
    for (int i = 0; i < DN_LEVELS_MAX; i++)
        dn_buffer_release(&pyramid->levels[i].buffer);
    for (int c = 0; c < DN_CHANNELS; c++)
        dn_buffer_release(&pyramid->colours[c].buffer);
}
