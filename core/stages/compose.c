/* The result is the input less the removed noise, so that where nothing is removed the input comes
 * back exactly, with no round trip through opponent colour. */
#include "core/stages/compose.h"

#include <string.h>

#include "core/base/maths.h"

enum {
    SPAN = 256, /* Pixels composed at a time, on the stack. */
};

typedef float Rows[DN_CHANNELS][SPAN];

/* Turns the removed luma into the change of the channels' mean, less the grain that stays. */
static void finish_luma(const DnSource *source, const DnSettings *settings, Rows rows, int width)
{
    if (source->colours == DN_CHANNELS && source->luma == DN_LUMA_VIDEO) {
        /* Faded with the strength, so that at 0 the mean is left exactly alone. */
        const float share = (float)fmin(settings->luma_strength, 1);
        for (int x = 0; x < width; x++)
            rows[0][x] -=
                share * (DN_U_IN_VIDEO_LUMA * rows[1][x] + DN_V_IN_VIDEO_LUMA * rows[2][x]);
    }
    const float share = (float)(1 - settings->grain);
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

/* `span` is part of one row, and `out` holds its input. */
static void compose_span(const DnSource *source, const DnPlane *removed, const DnFlags *mask,
                         const DnSettings *settings, DnRect span, float *restrict out)
{
    const int width = span.width;
    const ptrdiff_t floats = source->pixel_floats;
    Rows rows = {{0}};
    if (settings->output != DN_OUTPUT_MASK) {
        for (int c = 0; c < source->colours; c++)
            memcpy(rows[c], dn_at(&removed[c], span.x, span.y), width * sizeof(float));
        finish_luma(source, settings, rows, width);
        if (source->colours == DN_CHANNELS)
            to_rgb(rows, width);
    }
    const uint8_t *const masked = dn_flag_at(mask, span.x, span.y);
    for (int c = 0; c < source->colours; c++) {
        float *const values = out + c;
        if (settings->output == DN_OUTPUT_DENOISED)
            for (int x = 0; x < width; x++)
                values[x * floats] -= rows[c][x];
        else
            for (int x = 0; x < width; x++)
                values[x * floats] =
                    settings->output == DN_OUTPUT_MASK ? (float)masked[x] : 0.5F + rows[c][x];
    }

    const float *const in = dn_source_pixel(source, span.x, span.y);
    const uint8_t *const holes = dn_flag_at(&source->holes, span.x, span.y);
    for (int x = 0; source->has_holes && x < width; x++)
        if (holes[x])
            memcpy(out + x * floats, in + x * floats, floats * sizeof(float));
}

void dn_compose_unchanged(const DnSource *source, DnRect rect, float *pixels)
{
    const ptrdiff_t row = (ptrdiff_t)rect.width * source->pixel_floats;
    for (int y = 0; y < rect.height; y++)
        memcpy(pixels + y * row, dn_source_pixel(source, rect.x, rect.y + y), row * sizeof(float));
}

void dn_compose(const DnSource *source, const DnPlane *removed, const DnFlags *mask,
                const DnSettings *settings, DnRect rect, float *pixels)
{
    for (int y = 0; y < rect.height; y++)
        for (int x = 0; x < rect.width; x += SPAN) {
            const DnRect span = {rect.x + x, rect.y + y, dn_min(SPAN, rect.width - x), 1};
            float *const out = pixels + ((ptrdiff_t)y * rect.width + x) * source->pixel_floats;
            dn_compose_unchanged(source, span, out);
            compose_span(source, removed, mask, settings, span, out);
        }
}
