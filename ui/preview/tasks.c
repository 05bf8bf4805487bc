#include "ui/preview/tasks.h"

#include "ui/preview/spot.h"

DnFindings *dn_findings_ref(DnFindings *findings)
{
    return g_atomic_rc_box_acquire(findings);
}

static void clear_findings(void *findings)
{
    dn_stripes_release(&((DnFindings *)findings)->stripes);
}

void dn_findings_unref(DnFindings *findings)
{
    g_atomic_rc_box_release_full(findings, clear_findings);
}

void dn_task_free(void *data)
{
    DnTask *task = data;
    dn_screen_clear(&task->screen);
    g_clear_pointer(&task->findings, dn_findings_unref);
    g_bytes_unref(task->transform);
    cairo_surface_destroy(task->picture.surface);
    g_free(task);
}

void dn_task_find_spot(void *data, G_GNUC_UNUSED DnMonitor monitor)
{
    DnTask *task = data;
    task->picture.rect = dn_spot_find(task->source);
}

void dn_task_measure_layer(void *data, DnMonitor monitor)
{
    DnTask *task = data;
    g_clear_pointer(&task->findings, dn_findings_unref);
    task->findings = g_atomic_rc_box_new0(DnFindings);
    task->status =
        dn_examine_for_any(&task->source->layer, &task->job.settings, monitor, task->findings);
}

void dn_task_measure_box(void *data, DnMonitor monitor)
{
    DnTask *task = data;
    task->status =
        dn_examine_noise(&task->source->layer, task->picture.rect, &task->findings->noise.profile,
                         &task->job.settings, &task->findings->stripes, monitor, &task->noise);
}

void dn_task_find_faults(void *data, DnMonitor monitor)
{
    DnTask *task = data;
    DnStripes stripes = {0};
    task->status = dn_stripes_measure(&task->source->layer, monitor, &stripes);
    task->stripes = task->status == DN_OK && dn_stripes_show(&stripes);
    dn_stripes_release(&stripes);
    if (task->status == DN_OK)
        task->status = dn_has_stuck_pixels(&task->source->layer, monitor, &task->stuck_pixels);
}

void dn_task_render(void *data, DnMonitor monitor)
{
    DnTask *task = data;
    task->job.monitor = monitor;
    const DnAssembly assembly = {task->source, &task->screen, task->finished, task->generation};
    task->status = dn_assemble(&assembly, task->job, &task->picture);
}
