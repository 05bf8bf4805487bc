/* The result is the input less the removed noise, so that where nothing is removed the input comes
 * back exactly, with no round trip through opponent colour. */
#include "core/compose.h"

#include <string.h>

#include "core/coarse.h"

typedef float Rows[DN_CHANNELS][DN_TILE];

static void find_removed(const DnTile *tile, const DnPlan *plan, int channel, int y,
                         float *restrict removed)
{
    const int left = tile->rect.x, width = tile->rect.width;
    if (!plan->active[channel]) {
        memset(removed, 0, width * sizeof(float));
        return;
    }
    const bool has_net = channel < plan->net_channels;
    const bool only_net = has_net && plan->settings.method == DN_METHOD_DCT2NET;
    const float *const noisy = dn_at(&tile->source.planes[channel], left, y);
    const DnPlane *const dct = plan->camera ? tile->second : tile->first;
    const float *const clean = dn_at(&(only_net ? tile->net : dct)[channel], left, y);
    for (int x = 0; x < width; x++)
        removed[x] = noisy[x] - clean[x];
    if (has_net && !only_net) {
        const uint8_t *const mask = dn_flag_at(&tile->mask, left, y);
        const float *const net = dn_at(&tile->net[channel], left, y);
        for (int x = 0; x < width; x++) {
            const float change = plan->net_share * (clean[x] - net[x]);
            removed[x] += mask[x] ? change : 0;
        }
    }
    if (plan->camera)
        dn_coarse_add_row(&tile->coarse[channel], left, y, width, removed);
}

/* Turns the removed luma into the change of the channels' mean, less the grain that stays. */
static void finish_luma(const DnPlan *plan, Rows rows, int width)
{
    if (plan->colours == DN_CHANNELS && plan->luma == DN_LUMA_VIDEO) {
        /* Faded with the strength, so that at 0 the mean is left exactly alone. */
        const float share = (float)fmin(plan->settings.luma_strength, 1);
        for (int x = 0; x < width; x++)
            rows[0][x] -= share * (DN_FIRST_IN_VIDEO_LUMA * rows[1][x] +
                                   DN_SECOND_IN_VIDEO_LUMA * rows[2][x]);
    }
    const float share = (float)(1 - plan->settings.grain);
    for (int x = 0; x < width; x++)
        rows[0][x] *= share;
}

static void to_rgb(Rows rows, int width)
{
    for (int x = 0; x < width; x++) {
        const float luma = rows[0][x] * DN_ROOT_THIRD, first = rows[1][x] * DN_ROOT_HALF;
        const float second = rows[2][x] * DN_ROOT_SIXTH;
        rows[0][x] = luma + second + first;
        rows[1][x] = luma - 2 * second;
        rows[2][x] = luma + second - first;
    }
}

static void compose_row(const DnTile *tile, const DnPlan *plan, int y, float *restrict out)
{
    const int left = tile->rect.x, width = tile->rect.width;
    const ptrdiff_t floats = tile->source.pixel_floats;
    const DnOutput output = plan->settings.output;
    const float *const in = dn_source_pixel(&tile->source, left, y);
    memcpy(out, in, width * floats * sizeof(float));
    if (tile->empty)
        return;

    Rows removed = {{0}};
    if (output != DN_OUTPUT_MASK) {
        for (int c = 0; c < plan->colours; c++)
            find_removed(tile, plan, c, y, removed[c]);
        finish_luma(plan, removed, width);
        if (plan->colours == DN_CHANNELS)
            to_rgb(removed, width);
    }
    const uint8_t *const mask = dn_flag_at(&tile->mask, left, y);
    for (int c = 0; c < plan->colours; c++) {
        float *const values = out + c;
        if (output == DN_OUTPUT_DENOISED)
            for (int x = 0; x < width; x++)
                values[x * floats] -= removed[c][x];
        else
            for (int x = 0; x < width; x++)
                values[x * floats] =
                    output == DN_OUTPUT_MASK ? (float)mask[x] : 0.5F + removed[c][x];
    }

    const uint8_t *const holes = dn_flag_at(&tile->source.holes, left, y);
    for (int x = 0; tile->source.has_holes && x < width; x++)
        if (holes[x])
            memcpy(out + x * floats, in + x * floats, floats * sizeof(float));
}

void dn_compose(const DnTile *tile, const DnPlan *plan, float *pixels)
{
    const ptrdiff_t row = (ptrdiff_t)tile->rect.width * tile->source.pixel_floats;
    for (int y = 0; y < tile->rect.height; y++)
        compose_row(tile, plan, tile->rect.y + y, pixels + y * row);
}
