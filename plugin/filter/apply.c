#include "plugin/filter/apply.h"

#include "core/examine.h"
#include "host/drawables/drawable.h"
#include "host/drawables/memory.h"
#include "host/drawables/work.h"

/* The progress bar counts work in pixels denoised by one thread. Measuring a pixel costs about
 * this many, and the core samples at most this many; timed on a 24 MP photograph. */
#define MEASURING_COST 0.4
#define MEASURED_PIXELS 1.6e6

/* One drawable's work. */
typedef struct {
    const DnRequest *request;
    DnRect region;
    bool both_sides;
    double measuring_share; /* Of its time. */
    DnDrawable *drawable;
    DnProfile profile;
} Task;

static double measuring_cost(const DnRequest *request, const DnTarget *target)
{
    const bool has_profile = request->profile_text && *request->profile_text;
    const int passes =
        dn_needs_measuring(&request->settings, has_profile) + (request->settings.banding > 0);
    return passes * MEASURING_COST * MIN((double)target->width * target->height, MEASURED_PIXELS);
}

static double cost_of(const DnRequest *request, const DnTarget *target)
{
    /* It is never 0. */
    return 1 + measuring_cost(request, target) +
           (double)target->region.width * target->region.height / MAX(gimp_get_num_processors(), 1);
}

static DnStatus work(void *user, int threads, DnMonitor monitor)
{
    Task *task = user;
    const DnRequest *request = task->request;
    const double first = task->measuring_share;
    DnMonitorPart measuring = {monitor, 0, first}, denoising = {monitor, first, 1 - first};
    DnFindings findings;
    DnStatus status = dn_examine(&task->drawable->layer, &request->settings, request->profile_text,
                                 dn_monitor_of_part(&measuring), &findings);
    if (status == DN_OK) {
        DnJob job = {.region = task->region,
                     .settings = request->settings,
                     .transform = request->transform,
                     .selection = dn_drawable_both_sides(task->drawable, request->outside_strength),
                     .monitor = dn_monitor_of_part(&denoising),
                     .threads = threads};
        dn_job_take_findings(&job, &findings);
        task->profile = job.profile;
        status = dn_drawable_denoise(task->drawable, job);
    }
    dn_stripes_release(&findings.stripes);
    return status;
}

/* The result goes to the drawable's shadow buffer; the drawable does not change. */
static DnStatus run_task(GimpDrawable *drawable, Task *task, DnMonitor monitor)
{
    if (!dn_memory_available(4 * DN_MEBIBYTE))
        return DN_ERROR_MEMORY;
    dn_transfer_limit_cache(DN_MEBIBYTE);
    g_autoptr(DnDrawable) source = task->drawable = dn_drawable_new(drawable, NULL);
    if (task->both_sides)
        dn_drawable_take_selection(source);
    dn_drawable_stream_to(source, gimp_drawable_get_shadow_buffer(drawable), task->region,
                          dn_margin(&task->request->settings));
    const DnStatus status = dn_work_run(work, task, monitor);
    const DnStatus sent = dn_transfer_finish(source->pixels);
    return sent != DN_OK ? sent : status;
}

static DnStatus compute(const DnTargets *targets, const DnRequest *request, DnMonitor monitor,
                        DnProfile *profile)
{
    double total = 0;
    for (size_t i = 0; i < targets->count; i++)
        total += cost_of(request, &targets->items[i]);
    DnMonitorPart part = {monitor, 0, 0};
    DnStatus status = DN_OK;
    for (size_t i = 0; status == DN_OK && i < targets->count; i++) {
        const DnTarget *target = &targets->items[i];
        const double cost = cost_of(request, target);
        Task task = {request, target->region, targets->both_sides,
                     .measuring_share = measuring_cost(request, target) / cost};
        part.start += part.share;
        part.share = cost / total;
        status = run_task(target->destination, &task, dn_monitor_of_part(&part));
        if (i == 0)
            *profile = task.profile;
    }
    return status;
}

DnStatus dn_apply_measure(GimpDrawable *drawable, const DnRequest *request, DnMonitor monitor,
                          DnProfile *profile)
{
    Task task = {.request = request, .measuring_share = 1};
    const DnStatus status = run_task(drawable, &task, monitor);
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
