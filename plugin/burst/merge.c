#include "plugin/burst/merge.h"

#include "bridge/params.h"
#include "plugin/drawables/memory.h"
#include "ui/preview/worker.h"

#define ALIGNING_SHARE 0.35 /* Of the time. */

typedef struct {
    const DnFrames *frames;
    const DnBurstRequest *request;
    DnBurstResult *result;
    DnBurst *burst;
    int threads;
    DnStatus status;
    DnWorker *worker;
    DnMonitorPart part;
} Merge;

static void align(Merge *merge, DnMonitor monitor)
{
    DnBurstJob job = dn_burst_job(merge->frames, merge->request);
    job.threads = merge->threads = dn_memory_start_threads(merge->threads);
    job.monitor = monitor;
    merge->status = dn_burst_new(&job, &merge->burst);
}

static void render(Merge *merge, DnMonitor monitor)
{
    const DnLayer *const layer = &merge->result->reference->layer;
    const DnRenderJob job = {
        .region = {0, 0, layer->width, layer->height},
        .settings = merge->request->denoise ? &merge->request->settings : NULL,
        .write = dn_result_write,
        .write_user = merge->result,
        .monitor = monitor,
        .threads = merge->threads,
    };
    DnNoiseFactors factors;
    merge->status = dn_burst_render(merge->burst, &job, &factors);
    dn_factors_release(&factors);
}

static void run_step(void *task, DnMonitor monitor)
{
    Merge *const merge = task;
    (merge->burst ? render : align)(merge, monitor);
}

static gboolean show_progress(void *user)
{
    Merge *const merge = user;
    const DnMonitor monitor = dn_monitor_of_part(&merge->part);
    if (!monitor.report(monitor.user, dn_worker_progress(merge->worker)))
        dn_worker_cancel(merge->worker);
    return G_SOURCE_CONTINUE;
}

/* The step takes the progress on to `end`. */
static bool wait_for_step(Merge *merge, double end, GError **error)
{
    merge->part.start += merge->part.share;
    merge->part.share = end - merge->part.start;
    const guint timer = g_timeout_add(100, show_progress, merge);
    dn_worker_submit(merge->worker, merge);
    while (dn_worker_busy(merge->worker))
        g_main_context_iteration(NULL, TRUE);
    g_source_remove(timer);
    return dn_status_ok(merge->status, error);
}

bool dn_merge_frames(const DnFrames *frames, const DnBurstRequest *request, bool deep,
                     DnMonitor monitor, DnBurstResult *result, DnBurstSummary *summary,
                     GError **error)
{
    static const DnTaskKind step = {.run = run_step};
    Merge merge = {.frames = frames,
                   .request = request,
                   .result = result,
                   .threads = MAX(gimp_get_num_processors(), 1),
                   .worker = dn_worker_new(&step, NULL),
                   .part.whole = monitor};
    bool merged = wait_for_step(&merge, ALIGNING_SHARE, error);
    if (merged) {
        *summary = *dn_burst_summary(merge.burst);
        merged = dn_result_open(result, frames->sources[summary->reference], deep, error) &&
                 wait_for_step(&merge, 1, error);
    }
    dn_worker_free(merge.worker);
    dn_burst_free(merge.burst);
    return merged;
}
