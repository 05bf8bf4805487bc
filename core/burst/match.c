#include "core/burst/match.h"

#include "core/base/clones.h"

enum {
    MOST_STEPS = 3,
};

/* In pixels. No window is trusted further than this, and a smaller step ends the search. */
static const float least_deviation = 0.1F, least_step = 0.1F;
/* Times the slopes that noise gives on average, which vary from window to window. */
static const float noise_margin = 1.5F;
static const float least_cost = 1e-9F;

/* Column by column, so that it is vectorised in one order on every processor. */
static float dot(const float *a, const float *b)
{
    float sums[DN_DCT] = {0}, total = 0;
    for (int y = 0; y < DN_DCT_AREA; y += DN_DCT)
        for (int x = 0; x < DN_DCT; x++)
            sums[x] += a[y + x] * b[y + x];
    for (int x = 0; x < DN_DCT; x++)
        total += sums[x];
    return total;
}

static void remove_mean(float values[DN_DCT_AREA])
{
    float sums[DN_DCT] = {0}, total = 0;
    for (int y = 0; y < DN_DCT_AREA; y += DN_DCT)
        for (int x = 0; x < DN_DCT; x++)
            sums[x] += values[y + x];
    for (int x = 0; x < DN_DCT; x++)
        total += sums[x];
    for (int i = 0; i < DN_DCT_AREA; i++)
        values[i] -= total / DN_DCT_AREA;
}

DN_CLONED void dn_window_read(const DnLevelPair *pair, int x, int y, DnWindow *window)
{
    window->pair = pair;
    window->x = x;
    window->y = y;
    const ptrdiff_t stride = pair->reference->stride;
    for (ptrdiff_t row = 0; row < DN_DCT; row++) {
        const float *restrict const in = dn_at(pair->reference, x, y) + row * stride;
        for (ptrdiff_t i = 0; i < DN_DCT; i++) {
            window->values[row * DN_DCT + i] = in[i];
            window->across[row * DN_DCT + i] = (in[i + 1] - in[i - 1]) / 2;
            window->down[row * DN_DCT + i] = (in[i + stride] - in[i - stride]) / 2;
        }
    }
    remove_mean(window->values);
    remove_mean(window->across);
    remove_mean(window->down);
    window->structure[0] = dot(window->across, window->across);
    window->structure[1] = dot(window->across, window->down);
    window->structure[2] = dot(window->down, window->down);
}

bool dn_window_has_detail(const DnWindow *window)
{
    const float ratio_for_noise = 2.5F;
    return dot(window->values, window->values) >
           ratio_for_noise * (window->structure[0] + window->structure[2]);
}

static bool lies_inside(const DnWindow *window, int dx, int dy)
{
    const DnRect rect = dn_level_rect(window->pair->frame);
    return window->x + dx >= -1 && window->x + dx + DN_DCT <= rect.width && window->y + dy >= -1 &&
           window->y + dy + DN_DCT <= rect.height;
}

static float cost_of(const DnWindow *window, float *restrict difference)
{
    const float contrast = window->pair->contrast;
    for (int i = 0; i < DN_DCT_AREA; i++)
        difference[i] = contrast * difference[i] - window->values[i];
    remove_mean(difference);
    return dot(difference, difference) + least_cost;
}

static float find_difference(const DnWindow *window, DnVector vector, float difference[DN_DCT_AREA])
{
    const DnShift shift = dn_shift_of(vector);
    if (!lies_inside(window, shift.x, shift.y))
        return INFINITY;
    const DnPlane *const frame = window->pair->frame;
    window->pair->kernels->shift_patch(
        &shift.taps,
        dn_at(frame, window->x + shift.x - DN_TAPS_BEFORE, window->y + shift.y - DN_TAPS_BEFORE),
        frame->stride, difference);
    return cost_of(window, difference);
}

DN_CLONED float dn_window_cost(const DnWindow *window, DnVector shift)
{
    float difference[DN_DCT_AREA];
    return find_difference(window, shift, difference);
}

DN_CLONED DnVector dn_window_search(const DnWindow *window, DnVector around, int range)
{
    const int middle_x = (int)lrintf(around.x), middle_y = (int)lrintf(around.y);
    float least = INFINITY, difference[DN_DCT_AREA];
    for (int dy = middle_y - range; dy <= middle_y + range; dy++)
        for (int dx = middle_x - range; dx <= middle_x + range; dx++) {
            if (!lies_inside(window, dx, dy))
                continue;
            for (int y = 0; y < DN_DCT; y++)
                for (int x = 0; x < DN_DCT; x++)
                    difference[y * DN_DCT + x] =
                        dn_at(window->pair->frame, window->x + dx, window->y + dy + y)[x];
            const float cost = cost_of(window, difference);
            if (cost < least) {
                least = cost;
                around = (DnVector){(float)dx, (float)dy};
            }
        }
    return around;
}

/* What one frame's noise adds to the structure along any direction, if the difference is noise. */
static float noise_in_slopes(const float difference[DN_DCT_AREA])
{
    float sums[DN_DCT - 2] = {0}, total = 0;
    for (ptrdiff_t y = 1; y + 1 < DN_DCT; y++) {
        const float *const row = difference + y * DN_DCT + 1;
        for (int x = 0; x < DN_DCT - 2; x++) {
            const float across = row[x + 1] - row[x - 1], down = row[x + DN_DCT] - row[x - DN_DCT];
            sums[x] += across * across + down * down;
        }
    }
    for (int x = 0; x < DN_DCT - 2; x++)
        total += sums[x];
    return total / 16 * DN_DCT_AREA / ((DN_DCT - 2) * (DN_DCT - 2)) + least_cost;
}

/* The structure's eigenvalues, the greater first, and their directions. */
static void find_axes(const float structure[3], float strengths[2], DnVector axes[2])
{
    const float half = (structure[0] - structure[2]) / 2, radius = hypotf(half, structure[1]);
    const float cosine = radius > 0 ? half / radius : 1;
    axes[0] = (DnVector){sqrtf(fmaxf(1 + cosine, 0) / 2),
                         copysignf(sqrtf(fmaxf(1 - cosine, 0) / 2), structure[1])};
    axes[1] = (DnVector){-axes[0].y, axes[0].x};
    for (int i = 0; i < 2; i++)
        strengths[i] = fmaxf((structure[0] + structure[2]) / 2 + (i ? -radius : radius), 0);
}

DN_CLONED DnMatch dn_window_refine(const DnWindow *window, DnVector start)
{
    float strengths[2], difference[DN_DCT_AREA] = {0};
    DnVector axes[2];
    find_axes(window->structure, strengths, axes);
    DnMatch match = {start, INFINITY, {0}, 0};
    for (int steps = 0; steps < MOST_STEPS; steps++) {
        const float cost = find_difference(window, match.shift, difference);
        if (isinf(cost))
            break;
        const float noise = noise_in_slopes(difference);
        const DnVector pull = {dot(window->across, difference), dot(window->down, difference)};
        match = (DnMatch){
            match.shift, cost, {0}, strengths[0] < 2 * noise_margin * noise ? strengths[1] : 0};
        float longest = 0;
        for (int i = 0; i < 2; i++) {
            /* The detail is what the noise leaves. Where there is little, the step is damped. */
            const float detail = fmaxf(strengths[i] - noise_margin * noise, 0);
            const float along = (pull.x * axes[i].x + pull.y * axes[i].y) / (detail + noise);
            const float step = detail > 0 ? dn_clamp(-along, -1, 1) : 0;
            match.shift.x += step * axes[i].x;
            match.shift.y += step * axes[i].y;
            longest = fmaxf(longest, fabsf(step));
            const float found =
                detail * detail / (strengths[i] + least_cost) * DN_WINDOW_FREEDOM / cost;
            const float precision = found / (1 + found * least_deviation * least_deviation);
            match.precision[0] += precision * axes[i].x * axes[i].x;
            match.precision[1] += precision * axes[i].x * axes[i].y;
            match.precision[2] += precision * axes[i].y * axes[i].y;
        }
        if (longest < least_step)
            break;
    }
    return match;
}
