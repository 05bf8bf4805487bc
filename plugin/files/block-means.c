#include "plugin/files/block-means.h"

#include <math.h>

enum {
    SIDE = 16, /* An MCU of a JPEG, whose mean any quality keeps. */
    BLOCKS = DN_BLOCKS_ALONG * DN_BLOCKS_ALONG,
    ALPHA = 3,
};

static int start_of(int index, int length)
{
    return (int)((int64_t)index * ((length - 1) / SIDE) / (DN_BLOCKS_ALONG - 1)) * SIDE;
}

/* The pixels are read in the format `read`, taken to be in `meant`, and converted to the means'. */
static void find_means(const DnPage *page, const Babl *read, const Babl *meant, DnBlockMeans *out)
{
    g_autoptr(GeglBuffer) buffer = gimp_drawable_get_buffer(GIMP_DRAWABLE(dn_page_layer(page)));
    for (int i = 0; i < BLOCKS; i++) {
        const int x = start_of(i % DN_BLOCKS_ALONG, out->width);
        const int y = start_of(i / DN_BLOCKS_ALONG, out->height);
        const GeglRectangle block = {x, y, MIN(SIDE, out->width - x), MIN(SIDE, out->height - y)};
        const int count = block.width * block.height;
        float own[SIDE * SIDE][4], values[SIDE * SIDE][4];
        gegl_buffer_get(buffer, &block, 1, read, own, GEGL_AUTO_ROWSTRIDE, GEGL_ABYSS_NONE);
        babl_process(babl_fish(meant, out->format), own, values, count);
        /* Most formats hold nothing beyond black and white. */
        for (int k = 0; k < 4 * count; k++)
            out->means[i][k % 4] += fminf(fmaxf(values[k / 4][k % 4], 0), 1) / (float)count;
    }
}

DnBlockMeans dn_block_means(const DnPage *page)
{
    GimpDrawable *const layer = GIMP_DRAWABLE(dn_page_layer(page));
    const Babl *const space = gimp_drawable_is_rgb(layer) ? gimp_drawable_get_format(layer) : NULL;
    DnBlockMeans found = {.width = gimp_drawable_get_width(layer),
                          .height = gimp_drawable_get_height(layer),
                          .format = babl_format_with_space("R'aG'aB'aA float", space)};
    find_means(page, found.format, found.format, &found);
    return found;
}

/* Brings the means to the range from 0 to 1. */
static void stretch(DnBlockMeans *blocks)
{
    float least = 1, most = 0;
    for (int i = 0; i < BLOCKS; i++) {
        least = fminf(least, blocks->means[i][0]);
        most = fmaxf(most, blocks->means[i][0]);
    }
    for (int i = 0; i < 3 * BLOCKS; i++)
        blocks->means[i / 3][i % 3] =
            (blocks->means[i / 3][i % 3] - least) / (most - least + 1e-6F);
}

double dn_block_means_distance(const DnBlockMeans *meant, const DnPage *page, DnComparison how)
{
    DnBlockMeans wanted = *meant, found = {meant->width, meant->height, meant->format, {{0}}};
    const char *const values = dn_page_is_linear(page) ? "RGBA float" : "R'G'B'A float";
    const Babl *const own = gimp_drawable_get_format(GIMP_DRAWABLE(dn_page_layer(page)));
    if (how.ignores_profile)
        find_means(page, babl_format_with_space(values, own),
                   babl_format_with_space(values, meant->format), &found);
    else
        find_means(page, found.format, found.format, &found);
    if (how.stretched) {
        stretch(&wanted);
        stretch(&found);
    }
    double sum = 0, count = 1e-9;
    for (int i = 0; i < BLOCKS; i++)
        for (int c = 0; c < 4 && (how.has_alpha || wanted.means[i][ALPHA] > 0.998F); c++) {
            sum += pow(found.means[i][c] - wanted.means[i][c], 2);
            count++;
        }
    return 255 * sqrt(sum / count);
}
