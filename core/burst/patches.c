#include "core/burst/patches.h"

enum {
    TAPPED = DN_DCT + DN_SHIFT_TAPS - 1, /* Side of what a shifted patch reads. */
};

static DnRect patch_rect(int column, int row)
{
    return (DnRect){column * DN_MERGE_STEP, row * DN_MERGE_STEP, DN_DCT, DN_DCT};
}

static DnVector flow_of(const DnPatchReader *reader, int column, int row)
{
    return dn_flow_at(&reader->aligned->flow, (float)((column + 1) * DN_MERGE_STEP),
                      (float)((row + 1) * DN_MERGE_STEP));
}

static DnRect tapped_rect(int column, int row, DnVector shift)
{
    return (DnRect){column * DN_MERGE_STEP + (int)floorf(shift.x) - DN_TAPS_BEFORE,
                    row * DN_MERGE_STEP + (int)floorf(shift.y) - DN_TAPS_BEFORE, TAPPED, TAPPED};
}

static bool is_empty(DnRect rect)
{
    return rect.width <= 0 || rect.height <= 0;
}

DnStatus dn_patches_read_reference(DnPatchReader *reader, DnRect rect)
{
    const DnRect cells = dn_cells_under(rect, DN_MERGE_STEP);
    const DnLayer *const layer = &reader->burst->reference;
    reader->patches = (DnRect){cells.x - 1, cells.y - 1, cells.width + 1, cells.height + 1};
    return dn_source_read(
        &reader->reference, layer,
        dn_intersect(dn_pixels_of(dn_grow(cells, 1), DN_MERGE_STEP), dn_layer_rect(layer)),
        dn_profile_encoding(&reader->burst->noise.profile));
}

DnStatus dn_patches_read_frame(DnPatchReader *reader, const DnAlignedFrame *aligned)
{
    const DnLayer *const own = &aligned->frame.layer;
    reader->aligned = aligned;
    int left = own->width, top = own->height, right = 0, bottom = 0;
    for (int row = reader->patches.y; row < dn_bottom(reader->patches); row++)
        for (int column = reader->patches.x; column < dn_right(reader->patches); column++) {
            const DnRect part = dn_intersect(tapped_rect(column, row, flow_of(reader, column, row)),
                                             dn_layer_rect(own));
            if (is_empty(part))
                continue;
            left = dn_min(left, part.x);
            top = dn_min(top, part.y);
            right = dn_max(right, dn_right(part));
            bottom = dn_max(bottom, dn_bottom(part));
        }
    reader->overlaps = right > left;
    DnTonedLayer parts = {own, &aligned->tones};
    const DnLayer toned = dn_toned_layer(&parts);
    return reader->overlaps ? dn_source_read(&reader->frame, &toned,
                                             (DnRect){left, top, right - left, bottom - top},
                                             reader->reference.encoding)
                            : DN_OK;
}

void dn_patches_release(DnPatchReader *reader)
{
    dn_source_release(&reader->reference);
    dn_source_release(&reader->frame);
}

static bool has_all(const DnSource *source, DnRect rect)
{
    return dn_same_rect(dn_intersect(rect, source->read), rect) &&
           !dn_source_has_hole(source, rect);
}

static bool has_pixel(const DnSource *source, int x, int y)
{
    return has_all(source, (DnRect){x, y, 1, 1});
}

/* Beyond the frame's border, taps take its outermost pixels. */
static void shift_at_border(const DnPatchReader *reader, const DnShiftTaps *taps, DnRect tapped,
                            DnPatchValues shifted)
{
    const DnRect read = reader->frame.read;
    for (int c = 0; c < reader->frame.colours; c++) {
        float copy[TAPPED][TAPPED];
        for (int y = 0; y < TAPPED; y++)
            for (int x = 0; x < TAPPED; x++)
                copy[y][x] = *dn_at(&reader->frame.planes[c],
                                    dn_min(dn_max(tapped.x + x, read.x), dn_right(read) - 1),
                                    dn_min(dn_max(tapped.y + y, read.y), dn_bottom(read) - 1));
        reader->burst->kernels.shift_patch(taps, copy[0], TAPPED, shifted[c]);
    }
}

static float partial_difference(const DnPatchReader *reader, DnRect patch, DnRect tapped,
                                DnVector vector, DnPatchValues difference)
{
    const DnShift shift = dn_shift_of(vector);
    shift_at_border(reader, &shift.taps, tapped, difference);
    int count = 0;
    for (int i = 0; i < DN_DCT_AREA; i++) {
        const int x = patch.x + i % DN_DCT, y = patch.y + i / DN_DCT;
        const DnRect taps = {tapped.x + i % DN_DCT, tapped.y + i / DN_DCT, DN_SHIFT_TAPS,
                             DN_SHIFT_TAPS};
        const bool both =
            has_pixel(&reader->reference, x, y) &&
            has_pixel(&reader->frame, x + (int)lrintf(vector.x), y + (int)lrintf(vector.y)) &&
            !dn_source_has_hole(&reader->frame, dn_intersect(taps, reader->frame.read));
        count += both;
        for (int c = 0; c < reader->frame.colours; c++)
            difference[c][i] =
                both ? difference[c][i] - *dn_at(&reader->reference.planes[c], x, y) : 0;
    }
    return (float)count / DN_DCT_AREA;
}

float dn_patch_difference(const DnPatchReader *reader, int column, int row,
                          DnPatchValues difference)
{
    const DnVector vector = flow_of(reader, column, row);
    const DnRect patch = patch_rect(column, row), tapped = tapped_rect(column, row, vector);
    if (!reader->overlaps || is_empty(dn_intersect(tapped, reader->frame.read)))
        return 0;
    if (!has_all(&reader->reference, patch) || !has_all(&reader->frame, tapped))
        return partial_difference(reader, patch, tapped, vector, difference);
    const DnShift shift = dn_shift_of(vector);
    for (int c = 0; c < reader->frame.colours; c++) {
        const DnPlane *const frame = &reader->frame.planes[c];
        reader->burst->kernels.shift_patch(&shift.taps, dn_at(frame, tapped.x, tapped.y),
                                           frame->stride, difference[c]);
        for (ptrdiff_t y = 0; y < DN_DCT; y++) {
            const float *restrict const own =
                dn_at(&reader->reference.planes[c], patch.x, patch.y + (int)y);
            float *restrict const out = difference[c] + y * DN_DCT;
            for (int x = 0; x < DN_DCT; x++)
                out[x] -= own[x];
        }
    }
    return 1;
}

float dn_patch_gains(const DnPatchReader *reader, int column, int row, float gains[DN_CHANNELS])
{
    const DnBurst *const burst = reader->burst;
    const DnSource *const reference = &reader->reference;
    const DnRect rect = dn_intersect(patch_rect(column, row), reference->read);
    float variances[DN_CHANNELS] = {0}, count = 0;
    /* In each quarter, since a patch on an edge has the noise of both its sides. */
    for (int quarter = 0; quarter < 4; quarter++) {
        const DnRect part = dn_intersect(rect, (DnRect){(column + quarter % 2) * DN_MERGE_STEP,
                                                        (row + quarter / 2) * DN_MERGE_STEP,
                                                        DN_MERGE_STEP, DN_MERGE_STEP});
        float sum = 0, pixels = 0;
        for (int y = part.y; y < dn_bottom(part); y += 2)
            for (int x = part.x; x < dn_right(part); x += 2) {
                sum += *dn_at(reference->planes, x, y);
                pixels += (float)!*dn_flag_at(&reference->holes, x, y);
            }
        for (int c = 0; pixels > 0 && c < reference->colours; c++)
            variances[c] +=
                pixels * dn_curve_at(&burst->curves[c],
                                     sum / pixels * dn_brightness_scale(reference->colours));
        count += pixels;
    }
    const float place =
        dn_map_at(&burst->noise.map, (column + 1) * DN_MERGE_STEP, (row + 1) * DN_MERGE_STEP);
    for (int c = 0; c < reference->colours; c++)
        gains[c] = count > 0 ? count / (place * variances[c]) : 1;
    return count / (DN_DCT_AREA / 4.0F);
}

int dn_patch_class(const DnPatchReader *reader, int column, int row, float gain)
{
    const DnSource *const reference = &reader->reference;
    const DnRect rect = dn_intersect(patch_rect(column, row), reference->read);
    if (is_empty(rect) || (reference->has_holes && dn_source_has_hole(reference, rect)))
        return 0;
    const float first = *dn_at(reference->planes, rect.x, rect.y);
    float sums[DN_DCT] = {0}, squares[DN_DCT] = {0}, mean = 0, square = 0;
    for (int y = rect.y; y < dn_bottom(rect); y++) {
        const float *const luma = dn_at(reference->planes, rect.x, y);
        for (int x = 0; x < rect.width; x++) {
            sums[x] += luma[x] - first;
            squares[x] += (luma[x] - first) * (luma[x] - first);
        }
    }
    for (int x = 0; x < rect.width; x++) {
        mean += sums[x] / (float)(rect.width * rect.height);
        square += squares[x] / (float)(rect.width * rect.height);
    }
    const float over_noise = (square - mean * mean) * gain * reader->burst->pixel_precision;
    const float brightness = fmaxf(first + mean, 0) * dn_brightness_scale(reference->colours);
    /* The noise changes fastest in the shadows. */
    return (int)dn_clamp(log2f(fmaxf(2.5F * over_noise, 1)) / 2, 0, DN_CONTRASTS - 1) * DN_TONES +
           (int)dn_clamp(log2f(fmaxf(18 * brightness, 1)), 0, DN_TONES - 1);
}
