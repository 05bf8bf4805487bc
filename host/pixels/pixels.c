#include "host/pixels/pixels.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#include "core/base/clones.h"
#include "core/base/colour.h"
#include "core/base/layer.h"
#include "host/pixels/formats.h"

enum {
    CHUNK = 128, /* Pixels converted at a time, on the stack. */
    MAX_CHANNELS = 4,
};

/* How stored values relate to light. */
typedef enum {
    CURVE_SRGB,
    CURVE_LINEAR,
    CURVE_PROFILE, /* Any other curve of an ICC profile. */
} Curve;

struct DnPixels {
    size_t colours, channels;
    size_t sample_bytes;
    Curve curve;
    bool floating;
    size_t levels;                     /* Of 8-bit and 16-bit integers; 0 for other types. */
    const Babl *to_float, *from_float; /* Change the type alone. */
    const Babl *to_srgb, *from_srgb;   /* Change the curve alone, for CURVE_PROFILE. */
    float table[];                     /* The decoded pixel for each level. */
};

static Curve curve_of(const Babl *format)
{
    const BablModelFlag flags = babl_get_model_flags(format);
    if (flags & BABL_MODEL_FLAG_PERCEPTUAL)
        return CURVE_SRGB;
    if (!(flags & BABL_MODEL_FLAG_NONLINEAR))
        return CURVE_LINEAR;
    const Babl *red = NULL, *green = NULL, *blue = NULL;
    babl_space_get(babl_format_get_space(format), NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL,
                   &red, &green, &blue);
    if (red != green || red != blue)
        return CURVE_PROFILE;
    if (red == babl_trc("sRGB"))
        return CURVE_SRGB;
    return red == babl_trc("linear") ? CURVE_LINEAR : CURVE_PROFILE;
}

/* Moves at most CHUNK pixels, in place, to the sRGB curve or back from it. */
static void change_curve(const DnPixels *pixels, bool to_srgb, float *values, size_t count)
{
    const size_t samples = count * pixels->channels;
    if (pixels->curve == CURVE_LINEAR) {
        for (size_t c = 0; c < pixels->colours; c++)
            for (size_t i = c; i < samples; i += pixels->channels)
                values[i] = to_srgb ? dn_linear_to_srgb(values[i]) : dn_srgb_to_linear(values[i]);
    } else if (pixels->curve == CURVE_PROFILE) {
        /* A profile's curve ends at 0 and 1, and babl may clip there. Values beyond are left as
         * they are, which joins the curve at both ends and can be undone. */
        float inside[CHUNK * MAX_CHANNELS] = {0}, changed[CHUNK * MAX_CHANNELS];
        for (size_t i = 0; i < samples; i++)
            inside[i] = values[i] > 0 && values[i] < 1 ? values[i] : 0;
        babl_process(to_srgb ? pixels->to_srgb : pixels->from_srgb, inside, changed, (long)count);
        for (size_t c = 0; c < pixels->colours; c++)
            for (size_t i = c; i < samples; i += pixels->channels)
                values[i] = inside[i] > 0 ? changed[i] : values[i];
    }
}

static void fill_table(DnPixels *pixels)
{
    for (size_t level = 0; level < pixels->levels; level++)
        for (size_t c = 0; c < pixels->channels; c++)
            pixels->table[level * pixels->channels + c] = (float)level / (pixels->levels - 1);
    for (size_t level = 0; level < pixels->levels; level += CHUNK)
        change_curve(pixels, true, pixels->table + level * pixels->channels, CHUNK);
}

static void find_conversions(DnPixels *pixels, const Babl *format)
{
    const Babl *as_float = dn_format_with_type(format, "float");
    if (!pixels->levels) {
        pixels->to_float = babl_fish(format, as_float);
        pixels->from_float = babl_fish(as_float, format);
    }
    if (pixels->curve == CURVE_PROFILE) {
        const Babl *as_srgb =
            dn_format_perceptual(format, (int)pixels->colours, pixels->channels > pixels->colours);
        pixels->to_srgb = babl_fish(as_float, as_srgb);
        pixels->from_srgb = babl_fish(as_srgb, as_float);
    }
}

DnPixels *dn_pixels_new(const Babl *format)
{
    const Babl *type = babl_format_get_type(format, 0);
    const size_t levels = type == babl_type("u8") ? 1 << 8 : type == babl_type("u16") ? 1 << 16 : 0;
    const size_t channels = babl_format_get_n_components(format);
    DnPixels *pixels = g_try_malloc0(sizeof *pixels + levels * channels * sizeof(float));
    if (!pixels)
        return NULL;
    pixels->channels = channels;
    pixels->colours = babl_format_has_alpha(format) ? channels - 1 : channels;
    pixels->sample_bytes = babl_format_get_bytes_per_pixel(format) / channels;
    pixels->curve = curve_of(format);
    pixels->floating = !levels && type != babl_type("u32");
    pixels->levels = levels;
    find_conversions(pixels, format);
    fill_table(pixels);
    return pixels;
}

void dn_pixels_free(DnPixels *pixels)
{
    g_free(pixels);
}

static void look_up(const DnPixels *pixels, const uint8_t *stored, float *values, size_t count)
{
    const size_t channels = pixels->channels;
    const uint16_t *wide = (const void *)stored;
    for (size_t c = 0; c < channels; c++)
        for (size_t i = c; i < count * channels; i += channels)
            values[i] =
                pixels->table[(pixels->sample_bytes == 1 ? stored[i] : wide[i]) * channels + c];
}

DN_CLONED void dn_pixels_decode(const DnPixels *pixels, const uint8_t *stored, float *values,
                                size_t count)
{
    const size_t channels = pixels->channels;
    if (pixels->sample_bytes == 1 && pixels->curve == CURVE_SRGB) {
        /* Most photographs: this vectorises, and a table does not. */
        for (size_t i = 0; i < count * channels; i++)
            values[i] = (float)stored[i] / UINT8_MAX;
    } else if (pixels->levels) {
        look_up(pixels, stored, values, count);
    } else {
        babl_process(pixels->to_float, stored, values, (long)count);
        for (size_t done = 0; done < count; done += CHUNK)
            change_curve(pixels, true, values + done * channels, MIN(CHUNK, count - done));
    }
}

static int nearest_level(float value, float white)
{
    const float level = value * white + 0.5f;
    const float raised = level > 0 ? level : 0;
    return (int)(raised < white ? raised : white);
}

static void store(const DnPixels *pixels, const float *values, uint8_t *stored, size_t count)
{
    const size_t samples = count * pixels->channels;
    if (!pixels->levels) {
        babl_process(pixels->from_float, values, stored, (long)count);
    } else if (pixels->sample_bytes == 1) {
        for (size_t i = 0; i < samples; i++)
            stored[i] = (uint8_t)nearest_level(values[i], UINT8_MAX);
    } else {
        uint16_t *wide = (void *)stored;
        for (size_t i = 0; i < samples; i++)
            wide[i] = (uint16_t)nearest_level(values[i], UINT16_MAX);
    }
}

static void restore(const DnPixels *pixels, const float *values, const uint8_t *original,
                    uint8_t *stored, size_t count)
{
    const size_t pixel_bytes = pixels->channels * pixels->sample_bytes;
    /* A float holds any narrower alpha exactly. */
    const size_t inexact_from =
        pixels->levels ? pixel_bytes : pixels->colours * pixels->sample_bytes;
    for (size_t i = 0; i < count; i++) {
        const bool hole = dn_is_hole(values + i * pixels->channels, (int)pixels->colours,
                                     pixels->channels > pixels->colours);
        const size_t from = hole ? 0 : inexact_from;
        if (from < pixel_bytes)
            memcpy(stored + i * pixel_bytes + from, original + i * pixel_bytes + from,
                   pixel_bytes - from);
    }
}

void dn_pixels_encode(const DnPixels *pixels, const float *values, const uint8_t *original,
                      uint8_t *stored, size_t count)
{
    const size_t channels = pixels->channels;
    if (pixels->curve == CURVE_SRGB) {
        store(pixels, values, stored, count);
    } else {
        for (size_t done = 0; done < count; done += CHUNK) {
            const size_t length = MIN(CHUNK, count - done);
            float chunk[CHUNK * MAX_CHANNELS];
            memcpy(chunk, values + done * channels, length * channels * sizeof(float));
            change_curve(pixels, false, chunk, length);
            store(pixels, chunk, stored + done * channels * pixels->sample_bytes, length);
        }
    }
    const bool may_have_holes = pixels->floating || channels > pixels->colours;
    const bool lossless = pixels->levels && pixels->curve == CURVE_SRGB;
    if (may_have_holes && !lossless)
        restore(pixels, values, original, stored, count);
}
