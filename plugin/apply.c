#include "plugin/apply.h"

#include "bridge/i18n.h"
#include "bridge/params.h"
#include "core/noise/measure.h"
#include "plugin/memory.h"
#include "plugin/stream.h"

/* The progress bar counts work in pixels denoised by one thread. Measuring a pixel costs about
 * this many, and the core samples at most this many; timed on a 24 MP photograph. */
#define MEASURING_COST 0.4
#define MEASURED_PIXELS 2.6e6

/* One drawable's work, and its place on the progress bar. */
typedef struct {
    const DnRequest *request;
    DnStream *stream;
    DnMeasurement noise;
    int threads;
    double start, measuring_share, denoising_share;
} Task;

static double measuring_cost(const DnRequest *request, const DnTarget *target)
{
    const bool has_profile = request->profile_text && *request->profile_text;
    return dn_needs_measuring(&request->settings, has_profile)
               ? MEASURING_COST * MIN((double)target->width * target->height, MEASURED_PIXELS)
               : 0;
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
    const DnStatus status = dn_measure_for(layer, &request->settings, request->profile_text,
                                           (DnMonitor){report_measuring, task}, &task->noise);
    if (status != DN_OK)
        return status;
    report_measuring(task, 1);
    const DnJob job = {
        .settings = request->settings,
        .profile = task->noise.profile,
        .map = task->noise.map,
        .transform = request->transform,
        .threads = threads,
    };
    return dn_stream_denoise(stream, job, task->denoising_share);
}

static DnStatus compute(const DnTargets *targets, const DnRequest *request, DnProfile *profile)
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
        const DnStatus status = dn_stream_run(target->destination, target->region, work, &task);
        if (status != DN_OK)
            return status;
        if (i == 0)
            *profile = task.noise.profile;
    }
    return DN_OK;
}

bool dn_apply(DnTargets *targets, const DnRequest *request, DnProfile *profile, GError **error)
{
    gimp_progress_init(_("Removing noise"));
    const bool applied = dn_targets_prepare(targets, error) &&
                         dn_status_ok(compute(targets, request, profile), error) &&
                         dn_targets_commit(targets, error);
    if (applied)
        gimp_progress_update(1);
    return applied;
}
