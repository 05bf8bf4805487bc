/* Cuts a region of a burst into tiles, and shares them among the threads. */
#include <omp.h>

#include "core/burst/merge.h"

enum {
    MOST_BLOCKS = 5,
    MEGABYTES_FOR_THREADS = 360,
};

static int tile_side(DnRect region, int threads)
{
    const double affordable = sqrt(MEGABYTES_FOR_THREADS * 1e6 / DN_MERGE_PIXEL_BYTES / threads);
    const double for_all = sqrt((double)region.width * region.height / (3 * threads));
    return DN_MERGE_BLOCK *
           dn_min(dn_max((int)(fmin(affordable, for_all) / DN_MERGE_BLOCK), 2), MOST_BLOCKS);
}

static void merge_tiles(const DnBurst *burst, const DnRenderJob *job, int side,
                        const DnNoiseFactors *factors, DnTeam *team)
{
    const DnRect grid = dn_cells_under(job->region, side);
    DnMerger merger = {.reader.burst = burst};
    for (int i; team->status == DN_OK && (i = team->next++) < grid.width * grid.height;) {
        const DnRect tile = dn_intersect(
            job->region,
            dn_pixels_of((DnRect){grid.x + i % grid.width, grid.y + i / grid.width, 1, 1}, side));
        DnStatus status = dn_merger_gather(&merger, tile, team);
        if (status == DN_OK) {
            const float *const pixels = dn_merger_finish(&merger, tile, factors);
            status = !pixels                                     ? DN_ERROR_MEMORY
                     : job->write(job->write_user, tile, pixels) ? DN_OK
                                                                 : DN_ERROR_PIXELS;
        }
        dn_team_stop(team, status);
    }
    dn_merger_release(&merger);
}

DnStatus dn_merge_tiles(const DnBurst *burst, const DnRenderJob *job, const DnNoiseFactors *factors)
{
    const int threads = job->threads > 0 ? job->threads : omp_get_max_threads();
    const int side = tile_side(job->region, threads);
    DnTeam team = {.monitor = job->monitor,
                   .work = (double)job->region.width * job->region.height * burst->count};
#pragma omp parallel num_threads(threads)
    merge_tiles(burst, job, side, factors, &team);
    return team.status;
}
