/* Shares a region's tiles among the threads. */
#include "core/denoise.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

#include "core/base/team.h"
#include "core/pipeline/recipe.h"
#include "core/stages/compose.h"

/* Of the selection. Each side has a plan of its own. */
typedef enum {
    INSIDE,
    OUTSIDE,
    SIDES,
} Side;

struct DnCache {
    DnGrid grid;
    DnTile (*tiles)[SIDES];
};

typedef struct {
    const DnJob *job;
    const DnRecipe *recipe;
    DnPlan plans[SIDES];
    DnGrid grid;
    DnTeam team; /* Its work is the pixels. */
} Run;

typedef struct {
    Run *run;
    DnWorkspace workspace;
    DnRepairer repairer;
    DnTile tile;
    DnBuffer outputs[SIDES], damaged, selected;
} Worker;

static const DnRecipe *recipe_for(const DnSettings *settings)
{
    return settings->noise_model == DN_NOISE_WHITE ? &dn_white_recipe : &dn_camera_recipe;
}

int dn_margin(const DnSettings *settings)
{
    return recipe_for(settings)->margin(settings) + dn_repair_reach(settings);
}

DnCache *dn_cache_new(void)
{
    return calloc(1, sizeof(DnCache));
}

static void empty_cache(DnCache *cache)
{
    for (int i = 0; i < dn_grid_count(&cache->grid); i++)
        for (Side side = 0; side < SIDES; side++)
            dn_tile_release(&cache->tiles[i][side]);
    free(cache->tiles);
    *cache = (DnCache){0};
}

void dn_cache_free(DnCache *cache)
{
    if (cache)
        empty_cache(cache);
    free(cache);
}

static bool fit_cache(DnCache *cache, const DnGrid *grid)
{
    if (memcmp(&cache->grid, grid, sizeof *grid) == 0)
        return true;
    if (dn_grid_count(&cache->grid) != dn_grid_count(grid)) {
        empty_cache(cache);
        cache->tiles = calloc(dn_grid_count(grid), sizeof *cache->tiles);
        if (!cache->tiles)
            return false;
    }
    cache->grid = *grid;
    for (int i = 0; i < dn_grid_count(grid); i++)
        for (Side side = 0; side < SIDES; side++)
            dn_tile_move(&cache->tiles[i][side], dn_grid_tile(grid, i), true);
    return true;
}

static bool should_stop(void *team)
{
    return dn_team_advance(team, 0) != DN_OK;
}

static DnStatus run_stages(Worker *worker, DnTile *tile, const DnPlan *plan)
{
    const DnRecipe *const recipe = worker->run->recipe;
    const DnLayer layer = dn_repaired_layer(&worker->repairer);
    DnStatus status =
        dn_tile_load(tile, &layer, plan->keys.source, recipe->reach(tile, plan), plan->encoding);
    for (DnStage *const *stage = recipe->stages; status == DN_OK && !tile->empty && *stage; stage++)
        status = (*stage)(tile, plan, dn_scratch_of(&worker->workspace));
    return dn_repairer_explain(&worker->repairer, status);
}

static float *reserve_pixels(DnBuffer *buffer, DnRect rect, int floats)
{
    return dn_buffer_reserve(buffer, sizeof(float) * rect.width * rect.height * floats);
}

static DnStatus compose_tile(Worker *worker, const DnTile *tile, const DnPlan *plan, float *pixels)
{
    const DnLayer *const layer = &worker->run->job->layer;
    const DnRect rect = tile->rect;
    const DnComposition parts = {&plan->settings, &tile->source, tile->removed,
                                 dn_plan_sharpens(plan) ? &tile->sharpening : NULL, &tile->mask};
    if (tile->empty)
        dn_source_copy(&tile->source, rect, pixels);
    else
        dn_compose(&parts, rect, pixels);
    if (plan->settings.output == DN_OUTPUT_NOISE && dn_repairs_any(&plan->repairs)) {
        float *const damaged = reserve_pixels(&worker->damaged, rect, tile->source.pixel_floats);
        if (!damaged)
            return DN_ERROR_MEMORY;
        if (!layer->read(layer->user, rect, damaged))
            return DN_ERROR_PIXELS;
        dn_compose_repairs(&tile->source, damaged, rect, pixels);
    }
    return DN_OK;
}

/* Leaves `pixels` in the worker's buffer for that side. */
static DnStatus denoise_side(Worker *worker, int index, Side side, float **pixels)
{
    const DnJob *const job = worker->run->job;
    const DnPlan *const plan = &worker->run->plans[side];
    DnTile *const tile = job->cache ? &job->cache->tiles[index][side] : &worker->tile;
    if (!job->cache)
        dn_tile_move(tile, dn_grid_tile(&worker->run->grid, index), false);
    *pixels =
        reserve_pixels(&worker->outputs[side], tile->rect, job->layer.colours + job->layer.alpha);
    const DnStatus status = *pixels ? run_stages(worker, tile, plan) : DN_ERROR_MEMORY;
    return status == DN_OK ? compose_tile(worker, tile, plan, *pixels) : status;
}

static DnStatus denoise_tile(Worker *worker, int index)
{
    const DnJob *const job = worker->run->job;
    const DnRect rect = dn_grid_tile(&worker->run->grid, index);
    const size_t area = (size_t)rect.width * rect.height;
    bool touched[SIDES] = {!job->selection.read, false};
    float *selected = NULL, *pixels[SIDES] = {NULL, NULL};
    if (job->selection.read) {
        selected = reserve_pixels(&worker->selected, rect, 1);
        if (!selected || !job->selection.read(job->selection.user, rect, selected))
            return selected ? DN_ERROR_PIXELS : DN_ERROR_MEMORY;
        for (size_t i = 0; i < area; i++) {
            touched[INSIDE] |= selected[i] > 0;
            touched[OUTSIDE] |= selected[i] < 1;
        }
    }
    for (Side side = 0; side < SIDES; side++) {
        const DnStatus status =
            touched[side] ? denoise_side(worker, index, side, &pixels[side]) : DN_OK;
        if (status != DN_OK)
            return status;
    }
    if (touched[INSIDE] && touched[OUTSIDE])
        dn_compose_blend(pixels[OUTSIDE], selected, area, job->layer.colours + job->layer.alpha,
                         pixels[INSIDE]);
    const float *const result = pixels[touched[INSIDE] ? INSIDE : OUTSIDE];
    return job->write(job->write_user, rect, result) ? DN_OK : DN_ERROR_PIXELS;
}

static void work(Run *run)
{
    Worker worker = {.run = run};
    worker.workspace = (DnWorkspace){
        .kernels = dn_kernels(run->job->cpu), .should_stop = should_stop, .user = &run->team};
    worker.repairer = (DnRepairer){.damaged = &run->job->layer,
                                   .repairs = run->plans[INSIDE].repairs,
                                   .workspace = &worker.workspace};
#if defined(__SSE2__)
    /* The squares of very dark float pixels are denormal, which x86 computes slowly. */
    const unsigned flush_mode = _MM_GET_FLUSH_ZERO_MODE();
    _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
#endif
    DnTeam *const team = &run->team;
    for (int index; !should_stop(team) && (index = team->next++) < dn_grid_count(&run->grid);) {
        dn_team_stop(team, denoise_tile(&worker, index));
        const DnRect rect = dn_grid_tile(&run->grid, index);
        team->done += (long long)rect.width * rect.height;
    }
#if defined(__SSE2__)
    _MM_SET_FLUSH_ZERO_MODE(flush_mode);
#endif
    dn_workspace_release(&worker.workspace);
    dn_tile_release(&worker.tile);
    dn_repairer_release(&worker.repairer);
    for (Side side = 0; side < SIDES; side++)
        dn_buffer_release(&worker.outputs[side]);
    dn_buffer_release(&worker.selected);
    dn_buffer_release(&worker.damaged);
}

static DnStatus plan_side(Run *run, Side side)
{
    DnJob job = *run->job;
    if (side == OUTSIDE) {
        job.settings.luma_strength *= job.selection.outside_strength;
        job.settings.chroma_strength *= job.selection.outside_strength;
    }
    dn_plan_begin(&run->plans[side], &job);
    return run->recipe->plan(&run->plans[side], &job);
}

DnStatus dn_denoise(const DnJob *job)
{
    DnStatus status = dn_settings_check(&job->settings);
    if (status != DN_OK)
        return status;
    if (!dn_layer_contains(&job->layer, job->region))
        return DN_ERROR_REGION;
    Run *const run = calloc(1, sizeof *run);
    if (!run)
        return DN_ERROR_MEMORY;
    const int threads = job->threads > 0 ? job->threads : omp_get_max_threads();
    run->job = job;
    run->team.monitor = job->monitor;
    run->team.work = (double)job->region.width * job->region.height;
    run->recipe = recipe_for(&job->settings);
    run->grid =
        dn_grid_for(job->region, run->recipe->margin(&job->settings), threads, job->cache != NULL);
    status = plan_side(run, INSIDE);
    if (status == DN_OK && job->selection.read)
        status = plan_side(run, OUTSIDE);
    if (status == DN_OK && job->cache && !fit_cache(job->cache, &run->grid))
        status = DN_ERROR_MEMORY;
    if (status == DN_OK) {
#pragma omp parallel num_threads(dn_min(threads, dn_grid_count(&run->grid)))
        work(run);
        status = run->team.status;
    }
    if (status == DN_OK && job->monitor.report)
        job->monitor.report(job->monitor.user, 1);
    for (Side side = 0; side < SIDES; side++)
        dn_plan_release(&run->plans[side]);
    free(run);
    return status;
}
