#include "core/stages/stuck.h"

#include "core/models/bundled.h"

enum {
    LAYERS = 3,
    WIDTH = 64,
};

static const DnLayerShape shapes[LAYERS] = {
    {"first", WIDTH, 1, sizeof(DnPortrait) / sizeof(float), true},
    {"second", WIDTH, 1, WIDTH, true},
    {"verdict", sizeof(DnInspection) / sizeof(float), 1, WIDTH, false},
};

/* The odds that it takes, at the least and at the greatest readiness. */
static const float reluctant_odds = 8, ready_odds = 0.5F;

DnStatus dn_stuck_inspect(const DnPortrait *portrait, const DnKernels *kernels,
                          DnInspection *inspection)
{
    const DnNeurons *layers;
    const DnStatus status = dn_bundled_network(DN_NETWORK_INSPECTOR, shapes, LAYERS, &layers);
    if (status != DN_OK)
        return status;
    float values[LAYERS][WIDTH];
    for (int i = 0; i < LAYERS; i++)
        kernels->neurons(&layers[i],
                         &(DnNeuronRow){.in = {i ? values[i - 1] : (const float *)portrait},
                                        .out = values[i],
                                        .pixels = 1});
    const float *const verdict = values[LAYERS - 1];
    *inspection = (DnInspection){verdict[0], {verdict[1], verdict[2]}};
    return DN_OK;
}

/* From the pixels just outside the stain, along four lines through (dx, dy). A line counts by how
 * well its two ends agree, so that an edge runs on through the stain. */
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

/* Where stains overlap, the later one stands. */
static void mend(const DnSource *source, const DnSuspect *suspect, const DnInspection *inspection)
{
    int radii[2];
    for (int i = 0; i < 2; i++)
        radii[i] = (int)dn_clamp(inspection->radii[i] + 0.6F, 0, DN_STAIN_MAX);
    /* Ends that differ by a twentieth of the brightness count as equal. */
    const float tolerance = 0.05F * suspect->portrait.height + 1e-6F;
    const DnRect stain = dn_intersect(
        dn_grow((DnRect){suspect->x, suspect->y, 1, 1}, dn_max(radii[0], radii[1])), source->read);
    for (int y = stain.y; y < dn_bottom(stain); y++)
        for (int x = stain.x; x < dn_right(stain); x++) {
            const int dx = x - suspect->x, dy = y - suspect->y;
            float values[DN_CHANNELS] = {0};
            for (int c = 0; c < source->colours; c++) {
                const DnPlane *const plane = &source->planes[c];
                values[c] = dn_max(abs(dx), abs(dy)) > radii[c > 0]
                                ? *dn_at(plane, x, y)
                                : interpolate(dn_at(plane, suspect->x, suspect->y), plane->stride,
                                              radii[c > 0], dx, dy, tolerance);
            }
            dn_source_to_pixel(source, values, dn_source_pixel(source, x, y));
        }
}

static void try_suspect(void *user, const DnSuspect *suspect)
{
    Mender *const mender = user;
    DnInspection inspection;
    if (mender->status == DN_OK)
        mender->status = dn_stuck_inspect(&suspect->portrait, mender->kernels, &inspection);
    if (mender->status != DN_OK || inspection.odds < mender->least_odds)
        return;
    mend(mender->source, suspect, &inspection);
    const DnRect within = dn_intersect((DnRect){suspect->x, suspect->y, 1, 1}, mender->counted);
    mender->count += within.width > 0 && within.height > 0;
}

DnStatus dn_stuck_mend(const DnSource *source, float readiness, DnRect rect, int *count,
                       DnScratch *scratch)
{
    Mender mender = {source,
                     &scratch->kernels,
                     reluctant_odds + readiness * (ready_odds - reluctant_odds),
                     rect,
                     0,
                     DN_OK};
    const DnRect searched = dn_intersect(dn_grow(rect, DN_STAIN_MAX), source->read);
    if (!dn_suspects_find(source, searched, try_suspect, &mender, scratch))
        return DN_ERROR_MEMORY;
    *count += mender.count;
    return mender.status;
}
