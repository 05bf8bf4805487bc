/* Each frame's patch is merged as its difference from the reference's, so that what is not trusted
 * falls back to the reference. */
#include "core/burst/merge.h"

#include <string.h>

enum {
    LOW_SIDE = 4, /* Of the square of frequencies in which faint motion shows. */
};

/* A patch starts to fall back to the reference at the first `change` around it, and has at the
 * second. One patch counts up to the third. Chosen on simulated bursts of validation pictures. */
static const float harmless_change = 1.15F, moving_change = 1.6F, greatest_change = 2;

struct DnPatchState {
    _Alignas(64) float sums[1 + DN_CHANNELS][DN_DCT_AREA]; /* As in a DnMergedPatch. */
    float gains[DN_CHANNELS];
    int kind;               /* Its class. */
    float covered;          /* The share of it in which the reference has pixels. */
    float weights, squares; /* Sums of the frames' mean weights, and of their squares. */
    float change;   /* The energy of the mean difference at low frequencies, over the noise's. */
    float variance; /* That is left, over a frame's. */
};

static DnPatchState *state_of(const DnMerger *merger, int column, int row)
{
    const DnRect patches = merger->reader.patches;
    return merger->states + (ptrdiff_t)(row - patches.y) * patches.width + (column - patches.x);
}

/* Returns the sum of its weights. */
static double add_frame(const DnMerger *merger)
{
    const DnPatchReader *const reader = &merger->reader;
    const DnBurst *const burst = reader->burst;
    const float least_share = 0.1F; /* Fewer pixels cannot be judged. */
    DnPatchValues difference;
    DnMergedPatch job = {.channels = burst->reference.colours,
                         .trust = reader->aligned->trust,
                         .differences = {difference[0], difference[1], difference[2]}};
    const DnRect inner = dn_grow(reader->patches, -1);
    double total = 0;
    for (int row = reader->patches.y; row < dn_bottom(reader->patches); row++)
        for (int column = reader->patches.x; column < dn_right(reader->patches); column++) {
            DnPatchState *const state = state_of(merger, column, row);
            const float both = dn_patch_difference(reader, column, row, difference);
            if (both < least_share)
                continue;
            for (int c = 0; c < job.channels; c++) {
                job.gains[c] = state->gains[c] * dn_frame_gain(reader->aligned) / both;
                job.precision[c] = burst->tolerated[state->kind][c];
            }
            job.share = fminf(both / state->covered, 1);
            job.sums = state->sums[0];
            const float weight = burst->kernels.merge_patch(&job);
            state->weights += weight;
            state->squares += weight * weight;
            if (column >= inner.x && column < dn_right(inner) && row >= inner.y &&
                row < dn_bottom(inner))
                total += state->covered * weight;
        }
    return total;
}

static float change_of(const DnBurst *burst, const DnPatchState *state)
{
    const float usual = state->squares / (state->weights + 1e-6F);
    float energy = 0;
    for (int k = 1; k < LOW_SIDE * LOW_SIDE; k++) {
        const int i = k / LOW_SIDE * DN_DCT + k % LOW_SIDE;
        const float weight = state->sums[0][i], sum = state->sums[1][i];
        /* Noise alone gives the sum a frame's variance times the sum of the weights' squares, from
         * the others, and times the square of their sum, from the reference. The floor keeps a
         * patch that has fallen back already from taking its neighbours along. */
        energy += 2 * sum * sum * burst->tolerated[state->kind][0][i] /
                  (weight * (usual + weight) + 0.01F);
    }
    /* A mean of nine patches varies less than one does, and gets only the root of the leniency. */
    const float gain = state->gains[0] * sqrtf(burst->leniency[state->kind]);
    return fminf(gain * energy / (LOW_SIDE * LOW_SIDE - 1), greatest_change);
}

/* Motion that is fainter than the noise, as of ripples, passes in each frame. But the reference's
 * part of it is in all the differences, and so stands out in their mean over 3 by 3 patches. The
 * patch then falls back to the reference. */
static void keep_faint_motion(const DnMerger *merger, int column, int row)
{
    float change = 0;
    for (int i = 0; i < 9; i++)
        change += state_of(merger, column + i % 3 - 1, row + i / 3 - 1)->change / 9;
    const float kept = (float)dn_ramp(change, moving_change, harmless_change);
    DnPatchState *const state = state_of(merger, column, row);
    for (int i = 0; kept < 1 && i < DN_DCT_AREA; i++) {
        const float scale = kept / (1 + (1 - kept) * state->sums[0][i]);
        for (int c = 0; c <= merger->reader.burst->reference.colours; c++)
            state->sums[c][i] *= scale;
    }
}

/* The noise matters most at low frequencies, where the picture's own detail is near it. */
static void sum_up(DnMerger *merger, DnPatchState *state, const float emphasis[DN_DCT_AREA])
{
    float left[DN_DCT_AREA], sums[DN_DCT] = {0};
    for (int y = 0; y < DN_DCT_AREA; y += DN_DCT)
        for (int x = 0; x < DN_DCT; x++) {
            left[y + x] = 1 / (1 + state->sums[0][y + x]);
            sums[x] += emphasis[y + x] * left[y + x];
        }
    for (int x = 0; x < DN_DCT; x++)
        state->variance += sums[x];
    const float weight = state->covered / state->variance;
    for (int i = 0; i < DN_DCT_AREA; i++)
        merger->sums.by_frequency[i] += weight * left[i];
    merger->sums.variance += state->covered * state->variance;
    merger->sums.patches += state->covered;
}

static void find_emphasis(float emphasis[DN_DCT_AREA])
{
    float total = 0;
    for (int i = 0; i < DN_DCT_AREA; i++)
        total += emphasis[i] = (float)pow(dn_dct_frequency(i) + 0.1, -2);
    for (int i = 0; i < DN_DCT_AREA; i++)
        emphasis[i] /= total;
}

DnStatus dn_merger_gather(DnMerger *merger, DnRect tile, DnTeam *team)
{
    DnPatchReader *const reader = &merger->reader;
    const DnBurst *const burst = reader->burst;
    DnStatus status = dn_patches_read_reference(reader, dn_grow(tile, DN_MERGE_STEP));
    const DnRect patches = reader->patches;
    const size_t count = (size_t)patches.width * patches.height;
    DnPatchState *const states = dn_buffer_reserve(&merger->state_storage, count * sizeof *states);
    if (status != DN_OK || !states)
        return status != DN_OK ? status : DN_ERROR_MEMORY;
    merger->states = states;
    memset(states, 0, count * sizeof *states);
    for (size_t i = 0; i < count; i++) {
        const int column = patches.x + (int)(i % patches.width),
                  row = patches.y + (int)(i / patches.width);
        states[i].covered = dn_patch_gains(reader, column, row, states[i].gains);
        states[i].kind = dn_patch_class(reader, column, row, states[i].gains[0]);
    }
    for (int i = 0; status == DN_OK && i < burst->count; i++) {
        const DnAlignedFrame *const frame = &burst->frames[i];
        status = frame->used ? dn_patches_read_frame(reader, frame) : DN_OK;
        if (frame->used && status == DN_OK)
            merger->sums.shares[i] += add_frame(merger);
        status =
            status == DN_OK ? dn_team_advance(team, (int64_t)tile.width * tile.height) : status;
    }
    float emphasis[DN_DCT_AREA];
    find_emphasis(emphasis);
    for (size_t i = 0; i < count; i++)
        states[i].change = change_of(burst, &states[i]);
    const DnRect inner = dn_grow(patches, -1);
    for (int row = inner.y; status == DN_OK && row < dn_bottom(inner); row++)
        for (int column = inner.x; column < dn_right(inner); column++) {
            keep_faint_motion(merger, column, row);
            sum_up(merger, state_of(merger, column, row), emphasis);
        }
    return status;
}

static void add_windowed(const float *values, const float window[DN_DCT], float weight,
                         DnRect patch, const DnPlane *plane)
{
    for (ptrdiff_t y = 0; y < DN_DCT; y++) {
        float *restrict const row = dn_at(plane, patch.x, patch.y + (int)y);
        const float share = weight * window[y];
        for (int x = 0; x < DN_DCT; x++)
            row[x] += share * window[x] * (values ? values[y * DN_DCT + x] : 1);
    }
}

/* By a raised cosine. A patch in which more frames counted has less noise, and counts for more. */
static bool join_patches(DnMerger *merger)
{
    const DnRect patches = dn_grow(merger->reader.patches, -1);
    const DnBurst *const burst = merger->reader.burst;
    const DnRect all = dn_pixels_of(
        (DnRect){patches.x, patches.y, patches.width + 1, patches.height + 1}, DN_MERGE_STEP);
    bool allocated = dn_plane_zeros(&merger->weights, all);
    for (int c = 0; c < burst->reference.colours; c++)
        allocated = allocated && dn_plane_zeros(&merger->changes[c], all);
    float window[DN_DCT], change[DN_DCT_AREA];
    for (int i = 0; i < DN_DCT; i++)
        window[i] = (float)pow(sin(DN_PI * (i + 0.5) / DN_DCT), 2);
    for (int row = patches.y; allocated && row < dn_bottom(patches); row++)
        for (int column = patches.x; column < dn_right(patches); column++) {
            const DnPatchState *const state = state_of(merger, column, row);
            const DnRect patch = {column * DN_MERGE_STEP, row * DN_MERGE_STEP, DN_DCT, DN_DCT};
            add_windowed(NULL, window, 1 / state->variance, patch, &merger->weights);
            for (int c = 0; c < burst->reference.colours; c++) {
                burst->kernels.finish_patch(state->sums[0], state->sums[1 + c], change);
                add_windowed(change, window, 1 / state->variance, patch, &merger->changes[c]);
            }
        }
    return allocated;
}

static void change_pixel(const DnMerger *merger, int x, int y, float *pixel)
{
    const DnSource *const source = &merger->reader.reference;
    const DnEncoding encoding = source->encoding;
    float change[DN_CHANNELS] = {0}, rgb[DN_CHANNELS];
    for (int c = 0; c < source->colours; c++)
        change[c] = *dn_at(&merger->changes[c], x, y) / *dn_at(&merger->weights, x, y);
    change[0] -= encoding.tint[0] * change[1] + encoding.tint[1] * change[2];
    dn_source_to_pixel(source, change, rgb);
    for (int c = 0; c < source->colours; c++) {
        if (encoding.exposure == 0)
            pixel[c] += rgb[c];
        else if (rgb[c] != 0)
            pixel[c] = dn_push(dn_push(pixel[c], exp2f(encoding.exposure)) + rgb[c],
                               exp2f(-encoding.exposure));
    }
}

static void set_factors(const DnMerger *merger, DnRect tile, const DnNoiseFactors *factors)
{
    const DnRect cells = dn_cells_under(tile, DN_MERGE_STEP);
    for (int y = cells.y; y < dn_bottom(cells); y++)
        for (int x = cells.x; x < dn_right(cells); x++) {
            float sum = 0;
            for (int i = 0; i < 4; i++)
                sum += state_of(merger, x - i % 2, y - i / 2)->variance / 4;
            *dn_factor_cell(factors, x, y) = sum / merger->reader.burst->usual_variance;
        }
}

const float *dn_merger_finish(DnMerger *merger, DnRect tile, const DnNoiseFactors *factors)
{
    const DnSource *const source = &merger->reader.reference;
    float *const pixels = dn_buffer_reserve(
        &merger->pixels, (size_t)tile.width * tile.height * source->pixel_floats * sizeof(float));
    if (!pixels || !join_patches(merger))
        return NULL;
    dn_source_copy(source, tile, pixels);
    float *pixel = pixels;
    for (int y = tile.y; y < dn_bottom(tile); y++)
        for (int x = tile.x; x < dn_right(tile); x++, pixel += source->pixel_floats)
            if (!*dn_flag_at(&source->holes, x, y))
                change_pixel(merger, x, y, pixel);
    set_factors(merger, tile, factors);
    return pixels;
}

void dn_merger_release(DnMerger *merger)
{
    dn_patches_release(&merger->reader);
    dn_buffer_release(&merger->state_storage);
    dn_buffer_release(&merger->pixels);
    dn_buffer_release(&merger->weights.buffer);
    for (int c = 0; c < DN_CHANNELS; c++)
        dn_buffer_release(&merger->changes[c].buffer);
}
