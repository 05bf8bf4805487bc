#include "plugin/drawables/apply.h"

#include "core/examine.h"
#include "plugin/drawables/memory.h"
#include "plugin/drawables/selection.h"
#include "plugin/drawables/stream.h"

/* The progress bar counts work in pixels denoised by one thread. Measuring a pixel costs about
 * this many, and the core samples at most this many; timed on a 24 MP photograph. */
#define MEASURING_COST 0.4
#define MEASURED_PIXELS 2.6e6

/* One drawable's work, and its place on the progress bar. */
typedef struct {
    const DnRequest *request;
    DnStream *stream;
    DnSelection selection;
    DnProfile profile;
    int threads;
    double start, measuring_share, denoising_share;
} Task;

static double measuring_cost(const DnRequest *request, const DnTarget *target)
{
    const bool has_profile = request->profile_text && *request->profile_text;
    const int passes =
        dn_needs_measuring(&request->settings, has_profile) + (request->settings.banding > 0);
    return passes * MEASURING_COST * MIN((double)target->width * target->height, MEASURED_PIXELS);
}

static double denoising_cost(const DnTarget *target, int threads)
{
    return (double)target->region.width * target->region.height / threads;
}

static bool report_measuring(void *user, double done)
{
    const Task *task = user;
    dn_stream_set_progress(task->stream, task->start + task->measuring_share * done);
    return true;
}

static DnStatus work(DnStream *stream, const DnLayer *layer, void *user)
{
    Task *task = user;
    const DnRequest *request = task->request;
    task->stream = stream;
    const int threads = dn_memory_start_threads(task->threads);
    DnFindings findings;
    DnStatus status = dn_examine(layer, &request->settings, request->profile_text,
                                 (DnMonitor){report_measuring, task}, &findings);
    if (status == DN_OK) {
        report_measuring(task, 1);
        DnJob job = {.settings = request->settings,
                     .transform = request->transform,
                     .selection = task->selection,
                     .threads = threads};
        dn_job_take_findings(&job, &findings);
        task->profile = job.profile;
        status = dn_stream_denoise(stream, job, task->denoising_share);
    }
    dn_stripes_release(&findings.stripes);
    return status;
}

static DnStatus compute(const DnTargets *targets, const DnRequest *request, DnMonitor monitor,
                        DnProfile *profile)
{
    Task task = {.request = request, .threads = MAX(gimp_get_num_processors(), 1)};
    double total = 1; /* Never 0. */
    for (const DnTarget *target = targets->items; target < targets->items + targets->count;
         target++)
        total += measuring_cost(request, target) + denoising_cost(target, task.threads);

    for (size_t i = 0; i < targets->count; i++) {
        const DnTarget *target = &targets->items[i];
        task.start += task.measuring_share + task.denoising_share;
        task.measuring_share = measuring_cost(request, target) / total;
        task.denoising_share = denoising_cost(target, task.threads) / total;
        g_autoptr(DnSelectionCopy) selection =
            targets->both_sides ? dn_selection_copy(target->source) : NULL;
        if (targets->both_sides && !selection)
            return DN_ERROR_MEMORY;
        task.selection = (DnSelection){selection ? dn_selection_read : NULL, selection,
                                       request->outside_strength};
        const DnStatus status = dn_stream_run(target->destination, target->region,
                                              dn_margin(&request->settings), monitor, work, &task);
        if (status != DN_OK)
            return status;
        if (i == 0)
            *profile = task.profile;
    }
    return DN_OK;
}

DnStatus dn_apply_measure(GimpDrawable *drawable, const DnRequest *request, DnMonitor monitor,
                          DnProfile *profile)
{
    Task task = {.request = request, .threads = 1, .measuring_share = 1};
    const DnStatus status =
        dn_stream_run(drawable, (DnRect){0}, dn_margin(&request->settings), monitor, work, &task);
    *profile = task.profile;
    return status;
}

bool dn_apply(DnTargets *targets, const DnRequest *request, DnMonitor monitor, DnProfile *profile,
              GError **error)
{
    const bool applied = dn_targets_prepare(targets, error) &&
                         dn_status_ok(compute(targets, request, monitor, profile), error) &&
                         dn_targets_commit(targets, error);
    if (applied)
        monitor.report(monitor.user, 1);
    return applied;
}
