#include "ui/filter/measuring.h"

void dn_measuring_free(void *data)
{
    g_bytes_unref(((DnMeasuring *)data)->findings);
    g_free(data);
}

static void free_findings(void *findings)
{
    dn_stripes_release(&((DnFindings *)findings)->stripes);
    g_free(findings);
}

void dn_measuring_layer(void *data, DnMonitor monitor)
{
    DnMeasuring *task = data;
    DnFindings *const findings = g_new(DnFindings, 1);
    task->status = dn_examine_for_any(task->layer, &task->settings, monitor, findings);
    g_bytes_unref(task->findings);
    task->findings =
        g_bytes_new_with_free_func(findings, sizeof *findings, free_findings, findings);
}

void dn_measuring_box(void *data, DnMonitor monitor)
{
    DnMeasuring *task = data;
    const DnFindings *const findings = g_bytes_get_data(task->findings, NULL);
    task->status = dn_examine_noise(task->layer, task->box, &findings->noise.profile,
                                    &task->settings, &findings->stripes, monitor, &task->noise);
}

void dn_measuring_faults(void *data, DnMonitor monitor)
{
    DnMeasuring *task = data;
    DnStripes stripes = {0};
    task->status = dn_stripes_measure(task->layer, monitor, &stripes);
    task->stripes = task->status == DN_OK && dn_stripes_show(&stripes);
    dn_stripes_release(&stripes);
    if (task->status == DN_OK)
        task->status = dn_has_stuck_pixels(task->layer, monitor, &task->stuck_pixels);
}
