/* The core as tools/common/bindings/core.py calls it. */
#include <string.h>

#include "core/burst/burst.h"
#include "core/examine.h"
#include "core/models/inference.h"
#include "core/noise/lighting.h"
#include "core/noise/spectrum.h"
#include "core/pipeline/recipe.h"
#include "core/stages/cast.h"
#include "core/stages/stuck.h"
#include "tools/common/bindings/bindings.h"

int bind_sampling(const Picture *picture, bool adapted, DnEncoding *encoding, DnSquare *squares)
{
    const DnLayer layer = picture_layer(picture);
    DnSampling sampling;
    const DnStatus status = dn_sampling(&layer, dn_layer_rect(&layer), adapted ? NULL : encoding,
                                        (DnMonitor){0}, &sampling);
    const int count = status == DN_OK ? dn_sampling_squares(&sampling) : 0;
    if (count > 0) {
        *encoding = sampling.encoding;
        memcpy(squares, sampling.squares, count * sizeof *squares);
    }
    dn_sampling_release(&sampling);
    return count;
}

double bind_blotchiness(const DnProfile *profile)
{
    return dn_spectrum_blotchiness(profile);
}

DnStatus bind_measure(const Picture *picture, DnMeasurement *measurement)
{
    const DnLayer layer = picture_layer(picture);
    return dn_measure(&layer, (DnMonitor){0}, measurement);
}

DnStatus bind_measure_plain_area(const Picture *picture, const DnRect *area, const DnProfile *whole,
                                 DnMeasurement *measurement)
{
    const DnLayer layer = picture_layer(picture);
    return dn_measure_plain_area(&layer, *area, whole, (DnMonitor){0}, measurement);
}

int bind_default_settings(DnSettings *settings)
{
    if (settings)
        *settings = dn_settings_default();
    return sizeof *settings;
}

bool bind_set(DnSettings *settings, const char *name, double value)
{
    for (const DnSetting *setting = dn_settings; setting < dn_settings + DN_SETTING_COUNT;
         setting++)
        if (strcmp(setting->name, name) == 0) {
            dn_setting_set(setting, settings, value);
            return true;
        }
    return false;
}

DnStatus bind_denoise(const Picture *input, const DnSettings *settings,
                      const DnMeasurement *measurement, Picture *output)
{
    if (!measurement)
        return picture_denoise(input, output, settings, NULL);
    DnJob job = picture_job(input, output, settings);
    job.profile = measurement->profile;
    job.map = measurement->map;
    return dn_denoise(&job);
}

DnStatus bind_merge(const Picture *const *frames, int count, int reference, bool align,
                    const DnSettings *settings, Picture *output, float *shares)
{
    DnFrame placed[DN_FRAMES_MAX];
    for (int i = 0; i < dn_min(count, DN_FRAMES_MAX); i++)
        placed[i] = (DnFrame){picture_layer(frames[i]), 0, 0};
    DnBurst *burst;
    DnStatus status = dn_burst_new(
        &(DnBurstJob){.frames = placed, .count = count, .reference = reference, .align = align},
        &burst);
    if (status != DN_OK)
        return status;
    const DnBurstSummary *const summary = dn_burst_summary(burst);
    memcpy(shares, summary->shares, count * sizeof *shares);
    const DnJob job = picture_job(output, output, &(DnSettings){0});
    DnNoiseFactors factors;
    status = dn_burst_render(
        burst, &(DnRenderJob){job.region, settings, job.write, .write_user = output}, &factors);
    dn_factors_release(&factors);
    dn_burst_free(burst);
    return status;
}

static bool describe_tile(const DnTile *tile, const DnPlan *plan, float *values, float *units,
                          DnScratch scratch)
{
    const DnRefineInput input = dn_camera_refine_input(tile, plan);
    const DnRect groups = dn_cells_under(tile->rect, DN_GROUP_SIDE);
    DnFeatures features;
    if (!dn_features_prepare(&input, groups, &scratch, &features))
        return false;
    for (int y = 0; y < groups.height; y++) {
        dn_features_row(&features, (DnRect){0, y, groups.width, 1},
                        values + (ptrdiff_t)y * groups.width * DN_REFINER_INPUTS);
        for (int x = 0; x < groups.width; x++)
            for (int c = 0; c < DN_CHANNELS; c++) {
                DnGroupSpan spare;
                const DnRect group = {x, y, 1, 1};
                *units++ = c < plan->colours ? *dn_features_units(&features, c, group, spare) : 0;
            }
    }
    return true;
}

static void copy_removed(const DnTile *tile, Picture *removed)
{
    for (int c = 0; c < removed->channels; c++) {
        dn_coarse_add(&tile->cast[c], tile->rect, &tile->removed[c]);
        for (int y = 0; y < removed->height; y++)
            for (int x = 0; x < removed->width; x++)
                removed->pixels[picture_index(removed, x, y) + c] = *dn_at(&tile->removed[c], x, y);
    }
}

DnStatus bind_refiner_sample(const Picture *input, const DnSettings *settings,
                             const DnMeasurement *measurement, float *values, float *units,
                             Picture *removed)
{
    DnJob job = picture_job(input, NULL, settings);
    job.profile = measurement->profile;
    job.map = measurement->map;
    DnPlan plan = {0};
    DnTile tile = {.rect = job.region};
    DnWorkspace workspace = {.kernels = dn_kernels(DN_CPU_BEST)};
    dn_plan_begin(&plan, &job);
    DnStatus status = dn_camera_recipe.plan(&plan, &job);
    /* The second stage's inputs are wanted for faint noise too. */
    plan.visible_share = 1;
    if (status == DN_OK)
        status = dn_tile_load(&tile, &job.layer, 1, (DnReach){0, DN_CAST_REACH, DN_COARSE_REACH},
                              plan.encoding);
    for (DnStage *const *stage = dn_camera_recipe.stages;
         status == DN_OK && *stage != dn_camera_refine; stage++)
        status = (*stage)(&tile, &plan, dn_scratch_of(&workspace));
    if (status == DN_OK && !describe_tile(&tile, &plan, values, units, dn_scratch_of(&workspace)))
        status = DN_ERROR_MEMORY;
    if (status == DN_OK)
        copy_removed(&tile, removed);
    dn_workspace_release(&workspace);
    dn_tile_release(&tile);
    dn_plan_release(&plan);
    return status;
}

typedef struct {
    const Picture *inputs;
    Picture *outputs;
} Groups;

static void give_inputs(void *user, DnRect row, float *values)
{
    const Picture *const inputs = ((const Groups *)user)->inputs;
    memcpy(values, inputs->pixels + picture_index(inputs, row.x, row.y),
           sizeof(float) * row.width * inputs->channels);
}

static void take_outputs(void *user, DnRect row, const float *values)
{
    Picture *const outputs = ((const Groups *)user)->outputs;
    memcpy(outputs->pixels + picture_index(outputs, row.x, row.y), values,
           sizeof(float) * row.width * outputs->channels);
}

int bind_network_reach(const uint8_t *file, int length)
{
    DnGraph *graph;
    const int reach =
        dn_graph_parse(file, length, "", &graph) == DN_OK ? dn_graph_reach(graph) : -1;
    dn_graph_free(graph);
    return reach;
}

DnStatus bind_network(const uint8_t *file, int length, const Picture *inputs, DnCpu cpu,
                      Picture *outputs)
{
    DnGraph *graph;
    DnStatus status = dn_graph_parse(file, length, "", &graph);
    if (status != DN_OK)
        return status;
    const DnRect rect =
        dn_grow((DnRect){0, 0, inputs->width, inputs->height}, -dn_graph_reach(graph));
    DnWorkspace workspace = {.kernels = dn_kernels(cpu)};
    const DnNetworkEnds ends = {give_inputs, take_outputs, &(Groups){inputs, outputs}};
    const bool fits = rect.width > 0 && rect.height > 0 &&
                      inputs->channels == graph->nodes[0].channels &&
                      outputs->channels == graph->nodes[graph->count - 1].channels;
    status = graph->halvings > 0 ? DN_ERROR_WEIGHTS
             : fits              ? dn_infer(graph, rect, ends, dn_scratch_of(&workspace))
                                 : DN_ERROR_REGION;
    dn_workspace_release(&workspace);
    dn_graph_free(graph);
    return status;
}

DnStatus bind_estimate(DnSquare *squares, int side, DnEstimate *estimate, DnNoiseMap *map)
{
    DnSampling sampling = {DN_CHANNELS, dn_usual_encoding(), side, side,
                           .count = side * side * DN_SQUARE_BLOCKS};
    sampling.squares = squares;
    return dn_estimate(&sampling, estimate, map);
}

typedef struct {
    DnCandidate *items;
    int count, room;
} Candidates;

static void keep_candidate(void *user, const DnCandidate *candidate)
{
    Candidates *const candidates = user;
    if (candidates->count < candidates->room)
        candidates->items[candidates->count++] = *candidate;
}

int bind_candidates(const Picture *picture, DnCandidate *items, int room)
{
    const DnLayer layer = picture_layer(picture);
    const DnRect whole = {0, 0, layer.width, layer.height};
    Candidates candidates = {items, 0, room};
    DnSource source = {0};
    DnWorkspace workspace = {0};
    if (dn_source_read(&source, &layer, dn_grow(whole, DN_CANDIDATE_REACH), (DnEncoding){0}) ==
        DN_OK)
        dn_stuck_find_candidates(&source, whole, keep_candidate, &candidates,
                                 dn_scratch_of(&workspace));
    dn_source_release(&source);
    dn_workspace_release(&workspace);
    return candidates.count;
}

DnStatus bind_classify_hot_pixel(const DnNeighbourhood *neighbourhood,
                                 DnClassification *classification)
{
    const DnKernels kernels = dn_kernels(DN_CPU_BEST);
    return dn_stuck_classify(neighbourhood, &kernels, classification);
}

DnStatus bind_faults(const Picture *picture, bool *stuck_pixels, bool *stripes_show)
{
    const DnLayer layer = picture_layer(picture);
    DnStripes stripes;
    const DnStatus status = dn_stripes_measure(&layer, (DnMonitor){0}, &stripes);
    *stripes_show = dn_stripes_show(&stripes);
    dn_stripes_release(&stripes);
    return status == DN_OK ? dn_has_stuck_pixels(&layer, (DnMonitor){0}, stuck_pixels) : status;
}

const char *bind_message(DnStatus status)
{
    return dn_status_message(status);
}
