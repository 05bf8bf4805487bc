#include "core/stages/stuck.h"

#include "core/models/bundled.h"

enum {
    LAYERS = 3,
    WIDTH = 64,
    INPUTS = sizeof(DnNeighbourhood) / sizeof(float),
    OUTPUTS = sizeof(DnClassification) / sizeof(float),
};

static const DnLayerShape shapes[LAYERS] = {
    {"first", WIDTH, 1, INPUTS, true},
    {"second", WIDTH, 1, WIDTH, true},
    {"output", OUTPUTS, 1, WIDTH, false},
};

/* The odds that it takes, at the least and at the greatest readiness. */
static const float reluctant_odds = 8, ready_odds = 0.5F;

DnStatus dn_stuck_classify(const DnNeighbourhood *neighbourhood, const DnKernels *kernels,
                           DnClassification *classification)
{
    const DnNetworkLayer *layers;
    const DnStatus status = dn_bundled_hot_pixel_classifier(shapes, LAYERS, &layers);
    if (status != DN_OK)
        return status;
    DnActivation inputs[INPUTS + 1] = {0}, values[LAYERS][WIDTH];
    dn_to_activations((const float *)neighbourhood, INPUTS, inputs);
    for (int i = 0; i < LAYERS; i++)
        kernels->apply_layer(
            &layers[i],
            &(DnActivationRow){.in = {i ? values[i - 1] : inputs}, .out = values[i], .pixels = 1});
    float output[OUTPUTS];
    dn_from_activations(values[LAYERS - 1], OUTPUTS, output);
    *classification = (DnClassification){output[0], {output[1], output[2]}};
    return DN_OK;
}

/* From the pixels just outside the footprint, along four lines through (dx, dy). A line counts by
 * how well its two ends agree, so that an edge runs on through the footprint. */
static float interpolate(const float *middle, ptrdiff_t stride, int radius, int dx, int dy,
                         float tolerance)
{
    static const int directions[4][2] = {{1, 0}, {0, 1}, {1, 1}, {1, -1}};
    float sum = 0, total = 0;
    for (int d = 0; d < 4; d++) {
        float ends[2], distances[2];
        for (int side = 0; side < 2; side++) {
            const int across = side ? directions[d][0] : -directions[d][0];
            const int down = side ? directions[d][1] : -directions[d][1];
            int steps = 1;
            while (abs(dx + steps * across) <= radius && abs(dy + steps * down) <= radius)
                steps++;
            ends[side] = middle[(dy + steps * down) * stride + dx + (ptrdiff_t)steps * across];
            distances[side] = (float)steps;
        }
        const float length = distances[0] + distances[1], gap = (ends[0] - ends[1]) / tolerance;
        const float weight = 1 / ((1 + gap * gap) * length * (d < 2 ? 1 : 2));
        sum += weight * (ends[0] * distances[1] + ends[1] * distances[0]) / length;
        total += weight;
    }
    return sum / total;
}

typedef struct {
    const DnSource *source;
    const DnKernels *kernels;
    float least_odds;
    DnRect counted;
    int count;
    DnStatus status;
} Mender;

/* Where footprints overlap, the later one stands. */
static void mend(const DnSource *source, const DnCandidate *candidate,
                 const DnClassification *classification)
{
    int radii[2];
    for (int i = 0; i < 2; i++)
        radii[i] = (int)dn_clamp(classification->radii[i] + 0.6F, 0, DN_FOOTPRINT_MAX);
    /* Ends that differ by a twentieth of the brightness count as equal. */
    const float tolerance = 0.05F * candidate->neighbourhood.height + 1e-6F;
    const DnRect footprint = dn_intersect(
        dn_grow((DnRect){candidate->x, candidate->y, 1, 1}, dn_max(radii[0], radii[1])),
        source->read);
    for (int y = footprint.y; y < dn_bottom(footprint); y++)
        for (int x = footprint.x; x < dn_right(footprint); x++) {
            const int dx = x - candidate->x, dy = y - candidate->y;
            float values[DN_CHANNELS] = {0};
            for (int c = 0; c < source->colours; c++) {
                const DnPlane *const plane = &source->planes[c];
                values[c] = dn_max(abs(dx), abs(dy)) > radii[c > 0]
                                ? *dn_at(plane, x, y)
                                : interpolate(dn_at(plane, candidate->x, candidate->y),
                                              plane->stride, radii[c > 0], dx, dy, tolerance);
            }
            dn_source_to_pixel(source, values, dn_source_pixel(source, x, y));
        }
}

static void try_candidate(void *user, const DnCandidate *candidate)
{
    Mender *const mender = user;
    DnClassification classification;
    if (mender->status == DN_OK)
        mender->status =
            dn_stuck_classify(&candidate->neighbourhood, mender->kernels, &classification);
    if (mender->status != DN_OK || classification.odds < mender->least_odds)
        return;
    mend(mender->source, candidate, &classification);
    const DnRect within = dn_intersect((DnRect){candidate->x, candidate->y, 1, 1}, mender->counted);
    mender->count += within.width > 0 && within.height > 0;
}

DnStatus dn_stuck_mend(const DnSource *source, float readiness, DnRect rect, int *count,
                       DnScratch scratch)
{
    Mender mender = {source,
                     dn_scratch_kernels(scratch),
                     reluctant_odds + readiness * (ready_odds - reluctant_odds),
                     rect,
                     0,
                     DN_OK};
    const DnRect searched = dn_intersect(dn_grow(rect, DN_FOOTPRINT_MAX), source->read);
    if (!dn_stuck_find_candidates(source, searched, try_candidate, &mender, scratch))
        return DN_ERROR_MEMORY;
    *count += mender.count;
    return mender.status;
}
