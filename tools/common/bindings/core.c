/* The core as tools/common/bindings/core.py calls it. */
#include <string.h>

#include "core/examine.h"
#include "core/noise/estimate.h"
#include "core/noise/spectrum.h"
#include "core/recipe.h"
#include "core/stages/stuck.h"
#include "tools/common/bindings/bindings.h"

int bind_survey(const Picture *picture, bool exposed, DnEncoding *encoding, DnBlock *blocks,
                int *cells)
{
    const DnLayer layer = picture_layer(picture);
    const DnRect area = {0, 0, layer.width, layer.height};
    DnSurvey survey;
    const DnStatus status = exposed ? dn_survey_exposed(&layer, area, (DnMonitor){0}, &survey)
                                    : dn_survey(&layer, area, *encoding, (DnMonitor){0}, &survey);
    const int count = status == DN_OK ? survey.count : 0;
    if (count > 0) {
        *encoding = survey.encoding;
        memcpy(blocks, survey.blocks, count * sizeof *blocks);
        memcpy(cells, survey.cells, count * sizeof *cells);
    }
    dn_survey_release(&survey);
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

void bind_default_settings(DnSettings *settings)
{
    *settings = dn_settings_default();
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

static bool never_stop(void *user)
{
    (void)user;
    return false;
}

DnStatus bind_lesson(const Picture *input, const DnSettings *settings,
                     const DnMeasurement *measurement, float *values, float *scales,
                     Picture *removed)
{
    DnJob job = picture_job(input, NULL, settings);
    job.profile = measurement->profile;
    job.map = measurement->map;
    job.settings.refine = 0;
    DnPlan plan = {0};
    DnTile tile = {.rect = job.region};
    DnScratch scratch = {.kernels = dn_kernels(DN_CPU_BEST), .should_stop = never_stop};
    dn_plan_begin(&plan, &job);
    DnStatus status = dn_camera_recipe.plan(&plan, &job);
    if (status == DN_OK)
        status =
            dn_tile_load(&tile, &job.layer, 1, dn_camera_recipe.reach(&tile, &plan), plan.encoding);
    /* All but the last, which would add the levels. */
    for (DnStage *const *stage = dn_camera_recipe.stages; status == DN_OK && stage[1]; stage++)
        status = (*stage)(&tile, &plan, &scratch);
    const DnRefineInput refined = {&plan.refine, &plan.map, tile.source.planes, tile.removed};
    if (status == DN_OK &&
        !dn_refine_describe(&refined, dn_cells_under(tile.rect, DN_SITE), values, scales, &scratch))
        status = DN_ERROR_MEMORY;
    float *out = removed->pixels;
    for (int y = 0; status == DN_OK && y < input->height; y++)
        for (int x = 0; x < input->width; x++)
            for (int c = 0; c < plan.colours; c++)
                *out++ = *dn_at(&tile.removed[c], x, y);
    dn_scratch_release(&scratch);
    dn_tile_release(&tile);
    dn_plan_release(&plan);
    return status;
}

typedef struct {
    const Picture *inputs;
    Picture *outputs;
} Sites;

static void give_inputs(void *user, DnRect row, float *values)
{
    const Picture *const inputs = ((const Sites *)user)->inputs;
    memcpy(values, inputs->pixels + picture_index(inputs, row.x, row.y),
           sizeof(float) * row.width * DN_REFINER_INPUTS);
}

static void take_outputs(void *user, DnRect row, const float *values)
{
    Picture *const outputs = ((const Sites *)user)->outputs;
    memcpy(outputs->pixels + picture_index(outputs, row.x, row.y), values,
           sizeof(float) * row.width * DN_REFINER_OUTPUTS);
}

DnStatus bind_refiner(const Picture *inputs, int margin, DnCpu cpu, Picture *outputs)
{
    const DnRect sites = dn_grow((DnRect){0, 0, inputs->width, inputs->height}, -margin);
    const DnLayer layer = picture_layer(inputs);
    if (!dn_layer_contains(&layer, dn_refiner_field(sites)))
        return DN_ERROR_REGION;
    DnScratch scratch = {.kernels = dn_kernels(cpu), .should_stop = never_stop};
    const DnStatus status = dn_refiner_run(
        sites, (DnRefinerEnds){give_inputs, take_outputs, &(Sites){inputs, outputs}}, &scratch);
    dn_scratch_release(&scratch);
    return status;
}

DnStatus bind_estimate(DnBlock *blocks, int *cells, int count, int side, DnMeasurement *measurement,
                       double *error)
{
    DnSurvey survey = {.colours = DN_CHANNELS, .count = count, .columns = side, .rows = side};
    survey.blocks = blocks;
    survey.cells = cells;
    return dn_estimate(&survey, &measurement->profile, &measurement->map, error);
}

typedef struct {
    DnSuspect *items;
    int count, room;
} Suspects;

static void keep_suspect(void *user, const DnSuspect *suspect)
{
    Suspects *const suspects = user;
    if (suspects->count < suspects->room)
        suspects->items[suspects->count++] = *suspect;
}

int bind_suspects(const Picture *picture, DnSuspect *items, int room)
{
    const DnLayer layer = picture_layer(picture);
    const DnRect whole = {0, 0, layer.width, layer.height};
    Suspects suspects = {items, 0, room};
    DnSource source = {0};
    DnScratch scratch = {0};
    if (dn_source_read(&source, &layer, dn_grow(whole, DN_SUSPECT_REACH), (DnEncoding){0}) == DN_OK)
        dn_suspects_find(&source, whole, keep_suspect, &suspects, &scratch);
    dn_source_release(&source);
    dn_scratch_release(&scratch);
    return suspects.count;
}

DnStatus bind_inspect(const DnPortrait *portrait, DnInspection *inspection)
{
    const DnKernels kernels = dn_kernels(DN_CPU_BEST);
    return dn_stuck_inspect(portrait, &kernels, inspection);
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
