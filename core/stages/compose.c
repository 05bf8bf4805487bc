/* The result is the input less the removed noise, so that where nothing is removed the input comes
 * back exactly, with no round trip through opponent colour. */
#include "core/stages/compose.h"

#include <string.h>

#include "core/base/maths.h"

enum {
    SPAN = 256, /* Pixels composed at a time, on the stack. */
};

typedef float Rows[DN_CHANNELS][SPAN];

/* Turns the removed luma into the change of the channels' mean. */
static void remove_tint(const DnSource *source, const DnSettings *settings, Rows rows, int width)
{
    /* Faded with the strength, so that at 0 the mean is left exactly alone. */
    const float share = (float)fmin(settings->luma_strength, 1);
    const float u = share * source->encoding.tint[0], v = share * source->encoding.tint[1];
    for (int x = 0; (u != 0 || v != 0) && x < width; x++)
        rows[0][x] -= u * rows[1][x] + v * rows[2][x];
}

static void to_rgb(Rows rows, int width)
{
    for (int x = 0; x < width; x++) {
        float rgb[3];
        dn_opponent_to_rgb(rows[0][x], rows[1][x], rows[2][x], rgb);
        for (int c = 0; c < 3; c++)
            rows[c][x] = rgb[c];
    }
}

/* From what was removed of the pushed pixels to what that is of `pixels` themselves. The curve
 * mixes luma and chroma a little, so a part without strength is cleared again. */
static void undo_push(const DnSource *source, const DnSettings *settings, const float *pixels,
                      Rows rows, int width)
{
    const float gain = exp2f(source->encoding.exposure);
    if (source->colours == DN_CHANNELS)
        to_rgb(rows, width);
    for (int c = 0; c < source->colours; c++)
        for (ptrdiff_t x = 0; x < width; x++) {
            const float value = pixels[x * source->pixel_floats + c];
            if (rows[c][x] != 0)
                rows[c][x] = value - dn_push(dn_push(value, gain) - rows[c][x], 1 / gain);
        }
    const bool luma_changes =
        (settings->luma_strength > 0 && settings->grain < 1) || settings->sharpen > 0;
    for (int x = 0; source->colours == DN_CHANNELS && x < width; x++) {
        float opponent[DN_CHANNELS];
        dn_rgb_to_opponent(rows[0][x], rows[1][x], rows[2][x], opponent);
        for (int c = 0; c < DN_CHANNELS; c++)
            rows[c][x] = (c ? settings->chroma_strength > 0 : luma_changes) ? opponent[c] : 0;
    }
}

static void keep_grain(const DnSettings *settings, float *luma, int width)
{
    const float share = (float)(1 - settings->grain);
    for (int x = 0; x < width; x++)
        luma[x] *= share;
}

/* `span` is part of one row, and `out` holds its input. */
static void compose_span(const DnComposition *parts, DnRect span, float *restrict out)
{
    const DnSettings *const settings = parts->settings;
    const DnSource *const source = parts->source;
    const int width = span.width;
    const ptrdiff_t floats = source->pixel_floats;
    Rows rows = {{0}};
    if (settings->output != DN_OUTPUT_MASK) {
        for (int c = 0; c < source->colours; c++)
            memcpy(rows[c], dn_at(&parts->removed[c], span.x, span.y), width * sizeof(float));
        if (source->colours == DN_CHANNELS)
            remove_tint(source, settings, rows, width);
        keep_grain(settings, rows[0], width);
        for (int x = 0; parts->sharpening && x < width; x++)
            rows[0][x] -= *dn_at(parts->sharpening, span.x + x, span.y);
        if (source->encoding.exposure != 0)
            undo_push(source, settings, out, rows, width);
        if (source->colours == DN_CHANNELS)
            to_rgb(rows, width);
    }
    const uint8_t *const masked = dn_flag_at(parts->mask, span.x, span.y);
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

void dn_compose(const DnComposition *parts, DnRect rect, float *pixels)
{
    for (int y = 0; y < rect.height; y++)
        for (int x = 0; x < rect.width; x += SPAN) {
            const DnRect span = {rect.x + x, rect.y + y, dn_min(SPAN, rect.width - x), 1};
            float *const out =
                pixels + ((ptrdiff_t)y * rect.width + x) * parts->source->pixel_floats;
            dn_source_copy(parts->source, span, out);
            compose_span(parts, span, out);
        }
}

void dn_compose_repairs(const DnSource *source, const float *damaged, DnRect rect, float *pixels)
{
    ptrdiff_t at = 0;
    for (int y = rect.y; y < dn_bottom(rect); y++)
        for (int x = rect.x; x < dn_right(rect); x++, at += source->pixel_floats)
            for (int c = 0; !*dn_flag_at(&source->holes, x, y) && c < source->colours; c++)
                pixels[at + c] += damaged[at + c] - dn_source_pixel(source, x, y)[c];
}

void dn_compose_blend(const float *outside, const float *selected, size_t count, int pixel_floats,
                      float *pixels)
{
    for (size_t i = 0; i < count; i++)
        for (size_t at = i * pixel_floats; at < (i + 1) * pixel_floats; at++) {
            /* That of a hole is the same on both sides, and may not be finite. */
            const float change = outside[at] - pixels[at];
            if (selected[i] <= 0)
                pixels[at] = outside[at];
            else if (selected[i] < 1 && fabsf(change) > 0)
                pixels[at] += (1 - selected[i]) * change;
        }
}
