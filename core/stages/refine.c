#include "core/stages/refine.h"

#include "core/models/inference.h"

typedef struct {
    DnFeatures features;
    int outputs; /* For each group, with their padding. */
    DnPlane *correction;
} RefinerState;

int dn_refine_reach(const DnGraph *network)
{
    /* A pixel may be either one of its group. */
    return DN_GROUP_SIDE * (dn_graph_reach(network) + 1) - 1 + DN_FEATURE_REACH;
}

static void give_row(void *user, DnRect groups, float *values)
{
    dn_features_row(&((const RefinerState *)user)->features, groups, values);
}

static void take_span(const RefinerState *state, int channel, DnRect groups, const float *values)
{
    DnGroupSpan spare;
    const float *const units = dn_features_units(&state->features, channel, groups, spare);
    const DnPlane *const plane = &state->correction[channel];
    float *restrict const upper = dn_at(plane, groups.x * DN_GROUP_SIDE, groups.y * DN_GROUP_SIDE);
    float *restrict const lower = upper + plane->stride;
    for (ptrdiff_t i = 0; i < groups.width; i++, values += state->outputs)
        for (int p = 0; p < DN_GROUP_SIDE; p++) {
            upper[i * DN_GROUP_SIDE + p] = units[i] * values[p];
            lower[i * DN_GROUP_SIDE + p] = units[i] * values[DN_GROUP_SIDE + p];
        }
}

static void take_row(void *user, DnRect groups, const float *values)
{
    const RefinerState *const state = user;
    for (ptrdiff_t i = 0; i < groups.width; i += DN_FEATURE_SPAN)
        for (ptrdiff_t c = 0; c < state->features.input->plan->colours; c++)
            take_span(state, (int)c, dn_feature_span(groups, (int)i),
                      values + i * state->outputs + c * DN_GROUP_PIXELS);
}

DnStatus dn_refine(const DnGraph *network, const DnRefineInput *input, DnRect rect,
                   DnPlane *correction, DnScratch scratch)
{
    RefinerState state = {.outputs = network->nodes[network->count - 1].channels,
                          .correction = correction};
    if (network->nodes[0].channels != DN_REFINER_INPUTS || network->halvings > 0 ||
        state.outputs < DN_CHANNELS * DN_GROUP_PIXELS)
        return DN_ERROR_WEIGHTS;
    const DnRect groups = dn_cells_under(rect, DN_GROUP_SIDE);
    DnRect rects[DN_NODES_MAX];
    dn_graph_rects(network, groups, rects);
    bool allocated = dn_features_prepare(input, rects[0], &scratch, &state.features);
    for (int c = 0; c < input->plan->colours; c++)
        allocated =
            allocated && dn_plane_shape(&correction[c], dn_pixels_of(groups, DN_GROUP_SIDE));
    const DnNetworkEnds ends = {give_row, take_row, &state};
    return allocated ? dn_infer(network, groups, ends, scratch) : DN_ERROR_MEMORY;
}
