#include "core/base/source.h"

#include <string.h>

#include "core/base/clones.h"
#include "core/base/maths.h"

/* `colours` and `floats` are constants in each use, so that the loops are vectorised. */
static inline __attribute__((always_inline)) void
convert_row(const float *restrict pixels, int width, int colours, int floats, DnEncoding encoding,
            float *restrict luma, float *restrict first, float *restrict second,
            uint8_t *restrict holes)
{
    for (ptrdiff_t x = 0; x < width; x++) {
        const float *const pixel = pixels + x * floats;
        const float r = pixel[0], g = pixel[colours / 2], b = pixel[colours - 1];
        const bool valid = !dn_is_hole(pixel, colours, floats > colours);
        holes[x] = !valid;
        if (colours == 1) {
            luma[x] = valid ? r : 0;
        } else {
            float opponent[DN_CHANNELS];
            dn_rgb_to_opponent(r, g, b, opponent);
            const float tint = encoding.tint[0] * opponent[1] + encoding.tint[1] * opponent[2];
            luma[x] = valid ? opponent[0] + tint : 0;
            first[x] = valid ? opponent[1] : 0;
            second[x] = valid ? opponent[2] : 0;
        }
    }
}

/* Holes stay holes, and no other pixel becomes one. */
static const float *push_row(const DnSource *source, const float *pixels, float *pushed)
{
    const float gain = exp2f(source->encoding.exposure), largest = 3e5F;
    const int colours = source->colours, floats = source->pixel_floats;
    memcpy(pushed, pixels, (size_t)source->read.width * floats * sizeof(float));
    for (float *pixel = pushed; pixel < pushed + (ptrdiff_t)source->read.width * floats;
         pixel += floats)
        if (!dn_is_hole(pixel, colours, floats > colours))
            for (int c = 0; c < colours; c++)
                pixel[c] = dn_clamp(dn_push(pixel[c], gain), -largest, largest);
    return pushed;
}

DN_CLONED static void convert(DnSource *source, float *spare_row)
{
    const DnRect read = source->read;
    const DnEncoding encoding = source->encoding;
    for (int y = read.y; y < dn_bottom(read); y++) {
        const float *pixels = dn_source_pixel(source, read.x, y);
        if (encoding.exposure != 0)
            pixels = push_row(source, pixels, spare_row);
        uint8_t *const holes = dn_flag_at(&source->holes, read.x, y);
        float *const luma = dn_at(&source->planes[0], read.x, y);
        if (source->colours == 1) {
            convert_row(pixels, read.width, 1, source->pixel_floats, encoding, luma, NULL, NULL,
                        holes);
            continue;
        }
        float *const first = dn_at(&source->planes[1], read.x, y);
        float *const second = dn_at(&source->planes[2], read.x, y);
        if (source->pixel_floats == 3)
            convert_row(pixels, read.width, 3, 3, encoding, luma, first, second, holes);
        else
            convert_row(pixels, read.width, 3, 4, encoding, luma, first, second, holes);
    }
}

static void mirror(DnSource *source, const DnLayer *layer)
{
    const DnRect rect = source->holes.rect, read = source->read;
    for (int x = rect.x; x < dn_right(rect); x++) {
        const int from = dn_mirror(x, layer->width);
        for (int y = read.y; from != x && y < dn_bottom(read); y++) {
            *dn_flag_at(&source->holes, x, y) = *dn_flag_at(&source->holes, from, y);
            for (int c = 0; c < layer->colours; c++)
                *dn_at(&source->planes[c], x, y) = *dn_at(&source->planes[c], from, y);
        }
    }
    for (int y = rect.y; y < dn_bottom(rect); y++) {
        const int from = dn_mirror(y, layer->height);
        if (from == y)
            continue;
        memcpy(dn_flag_at(&source->holes, rect.x, y), dn_flag_at(&source->holes, rect.x, from),
               rect.width);
        for (int c = 0; c < layer->colours; c++)
            memcpy(dn_at(&source->planes[c], rect.x, y), dn_at(&source->planes[c], rect.x, from),
                   rect.width * sizeof(float));
    }
}

DnStatus dn_source_read(DnSource *source, const DnLayer *layer, DnRect rect, DnEncoding encoding)
{
    const DnRect read = dn_intersect(rect, (DnRect){0, 0, layer->width, layer->height});
    source->encoding = encoding;
    source->read = read;
    source->colours = layer->colours;
    source->pixel_floats = layer->colours + layer->alpha;
    source->pixels = dn_buffer_reserve(&source->buffer, (size_t)read.width * read.height *
                                                            source->pixel_floats * sizeof(float));
    float *const spare_row = dn_buffer_reserve(
        &source->pushed_row, (size_t)read.width * source->pixel_floats * sizeof(float));
    bool allocated = source->pixels && spare_row && dn_flags_zeros(&source->holes, rect);
    for (int c = 0; c < layer->colours; c++)
        allocated = allocated && dn_plane_shape(&source->planes[c], rect);
    if (!allocated)
        return DN_ERROR_MEMORY;
    if (!layer->read(layer->user, read, source->pixels))
        return DN_ERROR_PIXELS;
    convert(source, spare_row);
    mirror(source, layer);
    source->has_holes = dn_flags_any(&source->holes);
    return DN_OK;
}

/* How far along a line of flags hole `at` finds its value: at its mirror image in the nearest rim,
 * or else at that rim. 0 if no rim is near. */
static int donor_offset(const uint8_t *hole, ptrdiff_t step, int at, int length)
{
    for (int distance = 1; distance <= DN_HOLE_REACH / 2; distance++)
        for (int offset = -distance; offset <= distance; offset += 2 * distance) {
            if (at + offset < 0 || at + offset >= length || hole[offset * step])
                continue;
            const int image = 2 * offset;
            return at + image >= 0 && at + image < length && !hole[image * step] ? image : offset;
        }
    return 0;
}

/* Fills along rows or along columns. `left`, if given, marks the holes that remain. */
static void fill(DnSource *source, const DnFlags *holes, bool down, DnFlags *left)
{
    const DnRect rect = holes->rect;
    for (int y = 0; y < rect.height; y++)
        for (int x = 0; x < rect.width; x++) {
            const uint8_t *const hole = holes->data + y * holes->stride + x;
            if (!*hole)
                continue;
            const int offset = down ? donor_offset(hole, holes->stride, y, rect.height)
                                    : donor_offset(hole, 1, x, rect.width);
            if (left)
                left->data[y * left->stride + x] = offset == 0;
            for (int c = 0; offset && c < source->colours; c++) {
                const DnPlane *const plane = &source->planes[c];
                float *const value = plane->data + y * plane->stride + x;
                *value = value[offset * (down ? plane->stride : 1)];
            }
        }
}

bool dn_source_fill_holes(DnSource *source)
{
    if (!source->has_holes)
        return true;
    if (!dn_flags_zeros(&source->unfilled, source->holes.rect))
        return false;
    fill(source, &source->holes, false, &source->unfilled);
    fill(source, &source->unfilled, true, NULL);
    return true;
}

bool dn_source_has_hole(const DnSource *source, DnRect rect)
{
    for (int y = rect.y; source->has_holes && y < dn_bottom(rect); y++)
        if (memchr(dn_flag_at(&source->holes, rect.x, y), 1, rect.width))
            return true;
    return false;
}

void dn_source_copy(const DnSource *source, DnRect rect, float *pixels)
{
    const ptrdiff_t row = (ptrdiff_t)rect.width * source->pixel_floats;
    for (int y = 0; y < rect.height; y++)
        memcpy(pixels + y * row, dn_source_pixel(source, rect.x, rect.y + y), row * sizeof(float));
}

void dn_source_release(DnSource *source)
{
    for (int c = 0; c < DN_CHANNELS; c++)
        dn_buffer_release(&source->planes[c].buffer);
    dn_buffer_release(&source->holes.buffer);
    dn_buffer_release(&source->unfilled.buffer);
    dn_buffer_release(&source->buffer);
    dn_buffer_release(&source->pushed_row);
}
