#include "core/noise/lighting.h"

#include "core/base/basis.h"
#include "core/noise/profile.h"

/* A smaller change is not worth a second sampling. */
static const float least_tint_change = 0.2F;

static float share_at_black(const DnSource *source, int left, int top)
{
    int count = 0;
    for (int y = top; y < top + DN_DCT; y++) {
        const float *const pixels = dn_source_pixel(source, left, y);
        for (ptrdiff_t x = 0; x < DN_DCT; x++)
            for (int c = 0; c < source->colours; c++)
                count += pixels[x * source->pixel_floats + c] <= 0;
    }
    return (float)count / (float)(DN_DCT_AREA * source->colours);
}

/* The root mean square, unlike the mean, is not 0 where there is nothing but noise around black. */
static void add_light(DnLighting *lighting, const DnSource *source, int left, int top)
{
    float sums[DN_DCT] = {0}, squares[DN_DCT] = {0};
    for (int y = top; y < top + DN_DCT; y++) {
        const float *const row = dn_at(&source->planes[0], left, y);
        for (int x = 0; x < DN_DCT; x++) {
            sums[x] += row[x];
            squares[x] += row[x] * row[x];
        }
    }
    const float scale = dn_brightness_scale(source->colours);
    float mean = 0, square = 0;
    for (int x = 0; x < DN_DCT; x++) {
        mean += sums[x] * scale / DN_DCT_AREA;
        square += squares[x] * scale * scale / DN_DCT_AREA;
    }
    const float value = sqrtf(square), deviation = sqrtf(fmaxf(square - mean * mean, 0));
    const float spread =
        (dn_srgb_to_linear(mean + deviation) - dn_srgb_to_linear(mean - deviation)) / 2;
    lighting->lights[lighting->count] = dn_srgb_to_linear(value);
    lighting->floors[lighting->count] =
        value > 0 ? spread * deviation / value * fminf(10 * share_at_black(source, left, top), 1)
                  : 0;
}

void dn_lighting_add(DnLighting *lighting, const DnSource *source, int x, int y, bool follows)
{
    add_light(lighting, source, x, y);
    lighting->count++;
    for (int c = 0; c < source->colours; c++) {
        float sum = 0;
        for (int row = y; row < y + DN_DCT; row++)
            for (ptrdiff_t i = 0; i < DN_DCT; i++)
                sum += dn_source_pixel(source, x, row)[i * source->pixel_floats + c];
        lighting->steps[c] += follows ? fabsf(sum - lighting->last[c]) : 0;
        lighting->values[c] += fabsf(sum);
        lighting->last[c] = sum;
    }
}

float dn_lighting_highlights(const DnLighting *lighting)
{
    return lighting->count > 0 ? dn_quantile(lighting->lights, lighting->count, 0.9) : 0;
}

/* Brings the highlights to where they usually are. But noise that reaches down to black is not
 * pushed far up the curve, which would make it lopsided and harder to remove, and a bright subject
 * on black is not pushed far beyond white, where the noise's curve ends. A small correction is left
 * out, since it would cost time and change little. */
static float exposure_for(const DnLighting *lighting)
{
    const float usual_highlights = 0.4F, highest_floor = 0.004F, highest_light = 1.5F;
    const float least_push = 3, least_pull = -1.75F;
    const float highlights = dn_lighting_highlights(lighting);
    if (highlights <= 0)
        return 0;
    const float floor = dn_quantile(lighting->floors, lighting->count, 0.5);
    const float wanted = log2f(usual_highlights / highlights);
    const float allowed = fmaxf(log2f(highest_floor / (floor + 1e-20F)), 0);
    const float brightest = dn_quantile(lighting->lights, lighting->count, 0.995);
    const float room = fmaxf(log2f(highest_light / brightest), 0);
    const float stops = roundf(4 * fminf(wanted, fminf(allowed, room))) / 4;
    return stops > least_pull && stops < least_push
               ? 0
               : dn_clamp(stops, -DN_EXPOSURE_MAX, DN_EXPOSURE_MAX);
}

static float share_of_greatest(const float values[DN_CHANNELS], int channel)
{
    const float most = fmaxf(fmaxf(values[0], values[1]), values[2]);
    return most > 0 ? values[channel] / most : 1;
}

/* Video luma, in which a channel counts for less if it has under half the value and half the detail
 * of the others. Under coloured light it so becomes the lit channel, without the others' noise. */
static void choose_tint(const DnLighting *lighting, float tint[2])
{
    float weights[DN_CHANNELS] = {0.299F, 0.587F, 0.114F}, opponent[DN_CHANNELS], least = 1;
    for (int c = 0; c < DN_CHANNELS; c++) {
        const float share =
            fmaxf(share_of_greatest(lighting->steps, c), share_of_greatest(lighting->values, c));
        weights[c] *= powf(fminf(2 * share, 1), 3);
        least = fminf(least, share);
    }
    if (2 * least >= 1)
        return;
    dn_rgb_to_opponent(weights[0], weights[1], weights[2], opponent);
    tint[0] = opponent[1] / opponent[0];
    tint[1] = opponent[2] / opponent[0];
}

DnEncoding dn_lighting_encoding(const DnLighting *lighting, int colours)
{
    DnEncoding encoding = dn_usual_encoding();
    encoding.exposure = exposure_for(lighting);
    if (colours > 1)
        choose_tint(lighting, encoding.tint);
    return encoding.exposure == 0 && dn_tint_from_video_luma(encoding) < least_tint_change
               ? dn_usual_encoding()
               : encoding;
}
