#include "plugin/burst/merge.h"

#include "host/drawables/work.h"
#include "host/settings/params.h"

#define ALIGNING_SHARE 0.35 /* Of the time. */

typedef struct {
    const DnFrames *frames;
    const DnBurstRequest *request;
    DnBurstResult *result;
    DnBurst *burst;
} Merge;

static DnStatus align(void *user, int threads, DnMonitor monitor)
{
    Merge *const merge = user;
    DnBurstJob job = dn_burst_job(merge->frames, merge->request);
    job.threads = threads;
    job.monitor = monitor;
    return dn_burst_new(&job, &merge->burst);
}

static DnStatus render(void *user, int threads, DnMonitor monitor)
{
    const Merge *const merge = user;
    const DnRenderJob job = {
        .region = merge->result->target->bounds,
        .settings = merge->request->denoise ? &merge->request->settings : NULL,
        .write = dn_drawable_write,
        .write_user = merge->result->target,
        .monitor = monitor,
        .threads = threads,
    };
    DnNoiseFactors factors;
    const DnStatus status = dn_burst_render(merge->burst, &job, &factors);
    dn_factors_release(&factors);
    return status;
}

bool dn_merge_frames(const DnFrames *frames, const DnBurstRequest *request, bool deep,
                     DnMonitor monitor, DnBurstResult *result, DnBurstSummary *summary,
                     GError **error)
{
    Merge merge = {frames, request, result, NULL};
    DnMonitorPart aligning = {monitor, 0, ALIGNING_SHARE};
    DnMonitorPart rendering = {monitor, ALIGNING_SHARE, 1 - ALIGNING_SHARE};
    bool merged = dn_status_ok(dn_work_run(align, &merge, dn_monitor_of_part(&aligning)), error);
    if (merged) {
        *summary = *dn_burst_summary(merge.burst);
        merged = dn_result_open(result, frames->sources[summary->reference], deep, error) &&
                 dn_status_ok(dn_work_run(render, &merge, dn_monitor_of_part(&rendering)), error) &&
                 dn_status_ok(dn_transfer_finish(result->target->pixels), error);
    }
    dn_burst_free(merge.burst);
    return merged;
}
