/* Cuts a region into tiles and shares them among the threads. */
#include "core/denoise.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

#include "core/base/team.h"
#include "core/recipe.h"
#include "core/stages/compose.h"

enum {
    /* Below this side, a tile's margins cost more than another thread gains. */
    SMALLEST_TILE = 160,
    /* A thread's planes take about this many bytes for each pixel of a square that is a margin
     * wider than a tile. */
    PIXEL_BYTES = 118,
    MEGABYTES_FOR_THREADS = 600,
};

typedef struct {
    DnRect region;
    int columns, rows;
    int quartered; /* This many of the last tiles are cut again, so that the threads end together.
                    */
} Grid;

struct DnCache {
    Grid grid;
    DnTile *tiles;
};

typedef struct {
    const DnJob *job;
    const DnRecipe *recipe;
    DnPlan plan;
    Grid grid;
    DnTeam team; /* Its work is the pixels. */
} Run;

typedef struct {
    Run *run;
    DnWorkspace workspace;
    DnRepairer repairer;
    DnTile tile;
    DnBuffer output, damaged;
} Worker;

static const DnRecipe *recipe_for(const DnSettings *settings)
{
    return settings->noise_model == DN_NOISE_WHITE ? &dn_white_recipe : &dn_camera_recipe;
}

int dn_margin(const DnSettings *settings)
{
    return recipe_for(settings)->margin(settings) + dn_repair_reach(settings);
}

static int tile_count(const Grid *grid)
{
    return grid->columns * grid->rows + 3 * grid->quartered;
}

/* Equal tiles: smaller ones for many threads, to save memory, and for a small region as many as
 * keep all threads busy to the end. A cache keeps every tile anyway, so it takes larger ones. */
static Grid make_grid(DnRect region, int margin, int threads, bool cached)
{
    const int affordable = (int)sqrt(MEGABYTES_FOR_THREADS * 1e6 / PIXEL_BYTES / threads) - margin;
    const int side = dn_min(dn_max(affordable, SMALLEST_TILE), cached ? 2 * DN_TILE : DN_TILE);
    Grid grid = {region, (region.width + side - 1) / side, (region.height + side - 1) / side, 0};
    while (tile_count(&grid) < 4 * threads && tile_count(&grid) % threads != 0) {
        const int width = region.width / (grid.columns + 1);
        const int height = region.height / (grid.rows + 1);
        if (dn_max(width, height) < SMALLEST_TILE)
            break;
        if (width > height)
            grid.columns++;
        else
            grid.rows++;
    }
    if (!cached && threads > 1 && tile_count(&grid) > 2 * threads &&
        dn_min(region.width / grid.columns, region.height / grid.rows) >= 2 * SMALLEST_TILE)
        grid.quartered = threads;
    return grid;
}

static int cut(int length, int parts, int index)
{
    return (int)((int64_t)length * index / parts);
}

static DnRect part_of(DnRect whole, int columns, int rows, int index)
{
    const int column = index % columns, row = index / columns;
    const int x = cut(whole.width, columns, column), y = cut(whole.height, rows, row);
    return (DnRect){whole.x + x, whole.y + y, cut(whole.width, columns, column + 1) - x,
                    cut(whole.height, rows, row + 1) - y};
}

static DnRect tile_rect(const Grid *grid, int index)
{
    const int whole = grid->columns * grid->rows - grid->quartered, quarter = index - whole;
    if (quarter < 0)
        return part_of(grid->region, grid->columns, grid->rows, index);
    return part_of(part_of(grid->region, grid->columns, grid->rows, whole + quarter / 4), 2, 2,
                   quarter % 4);
}

DnCache *dn_cache_new(void)
{
    return calloc(1, sizeof(DnCache));
}

static void empty_cache(DnCache *cache)
{
    for (int i = 0; i < tile_count(&cache->grid); i++)
        dn_tile_release(&cache->tiles[i]);
    free(cache->tiles);
    *cache = (DnCache){0};
}

void dn_cache_free(DnCache *cache)
{
    if (cache)
        empty_cache(cache);
    free(cache);
}

static bool fit_cache(DnCache *cache, const Grid *grid)
{
    if (memcmp(&cache->grid, grid, sizeof *grid) == 0)
        return true;
    if (tile_count(&cache->grid) != tile_count(grid)) {
        empty_cache(cache);
        cache->tiles = calloc(tile_count(grid), sizeof *cache->tiles);
        if (!cache->tiles)
            return false;
    }
    cache->grid = *grid;
    for (int i = 0; i < tile_count(grid); i++)
        dn_tile_move(&cache->tiles[i], tile_rect(grid, i), true);
    return true;
}

static bool should_stop(void *team)
{
    return dn_team_advance(team, 0) != DN_OK;
}

static DnStatus run_stages(Worker *worker, DnTile *tile)
{
    const DnRecipe *const recipe = worker->run->recipe;
    const DnPlan *const plan = &worker->run->plan;
    const DnLayer layer = dn_repaired_layer(&worker->repairer);
    DnStatus status =
        dn_tile_load(tile, &layer, plan->keys.source, recipe->reach(tile, plan), plan->encoding);
    for (DnStage *const *stage = recipe->stages; status == DN_OK && !tile->empty && *stage; stage++)
        status = (*stage)(tile, plan, dn_scratch_of(&worker->workspace));
    return dn_repairer_explain(&worker->repairer, status);
}

static DnStatus write_tile(Worker *worker, const DnTile *tile)
{
    const DnJob *const job = worker->run->job;
    const DnPlan *const plan = &worker->run->plan;
    const DnRect rect = tile->rect;
    const size_t bytes =
        (size_t)rect.width * rect.height * tile->source.pixel_floats * sizeof(float);
    float *const pixels = dn_buffer_reserve(&worker->output, bytes);
    if (!pixels)
        return DN_ERROR_MEMORY;
    const DnComposition parts = {&job->settings, &tile->source, tile->removed,
                                 dn_plan_sharpens(plan) ? &tile->sharpening : NULL, &tile->mask};
    if (tile->empty)
        dn_source_copy(&tile->source, rect, pixels);
    else
        dn_compose(&parts, rect, pixels);
    if (job->settings.output == DN_OUTPUT_NOISE && dn_repairs_any(&plan->repairs)) {
        float *const damaged = dn_buffer_reserve(&worker->damaged, bytes);
        if (!damaged)
            return DN_ERROR_MEMORY;
        if (!job->layer.read(job->layer.user, rect, damaged))
            return DN_ERROR_PIXELS;
        dn_compose_repairs(&tile->source, damaged, rect, pixels);
    }
    return job->write(job->write_user, rect, pixels) ? DN_OK : DN_ERROR_PIXELS;
}

static DnStatus denoise_tile(Worker *worker, int index)
{
    DnCache *const cache = worker->run->job->cache;
    DnTile *const tile = cache ? &cache->tiles[index] : &worker->tile;
    if (!cache)
        dn_tile_move(tile, tile_rect(&worker->run->grid, index), false);
    const DnStatus status = run_stages(worker, tile);
    return status == DN_OK ? write_tile(worker, tile) : status;
}

static void work(Run *run)
{
    Worker worker = {.run = run};
    worker.workspace = (DnWorkspace){
        .kernels = dn_kernels(run->job->cpu), .should_stop = should_stop, .user = &run->team};
    worker.repairer = (DnRepairer){
        .damaged = &run->job->layer, .repairs = run->plan.repairs, .workspace = &worker.workspace};
#if defined(__SSE2__)
    /* The squares of very dark float pixels are denormal, which x86 computes slowly. */
    const unsigned flush_mode = _MM_GET_FLUSH_ZERO_MODE();
    _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
#endif
    DnTeam *const team = &run->team;
    for (int index; !should_stop(team) && (index = team->next++) < tile_count(&run->grid);) {
        dn_team_stop(team, denoise_tile(&worker, index));
        const DnRect rect = tile_rect(&run->grid, index);
        team->done += (long long)rect.width * rect.height;
    }
#if defined(__SSE2__)
    _MM_SET_FLUSH_ZERO_MODE(flush_mode);
#endif
    dn_workspace_release(&worker.workspace);
    dn_tile_release(&worker.tile);
    dn_repairer_release(&worker.repairer);
    dn_buffer_release(&worker.output);
    dn_buffer_release(&worker.damaged);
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
        make_grid(job->region, run->recipe->margin(&job->settings), threads, job->cache != NULL);
    dn_plan_begin(&run->plan, job);
    status = run->recipe->plan(&run->plan, job);
    if (status == DN_OK && job->cache && !fit_cache(job->cache, &run->grid))
        status = DN_ERROR_MEMORY;
    if (status == DN_OK) {
#pragma omp parallel num_threads(dn_min(threads, tile_count(&run->grid)))
        work(run);
        status = run->team.status;
    }
    if (status == DN_OK && job->monitor.report)
        job->monitor.report(job->monitor.user, 1);
    dn_plan_release(&run->plan);
    free(run);
    return status;
}
