#include "core/examine.h"

#include "core/pipeline/repair.h"

bool dn_needs_measuring(const DnSettings *settings, bool has_profile)
{
    return settings->noise_model == DN_NOISE_CAMERA || (!has_profile && settings->sigma == 0);
}

DnStatus dn_examine_noise(const DnLayer *layer, DnRect area, const DnProfile *whole,
                          const DnSettings *settings, const DnStripes *stripes, DnMonitor monitor,
                          DnMeasurement *measurement)
{
    const DnSettings fully = {.hot_pixels = settings->hot_pixels > 0,
                              .banding = settings->banding > 0};
    DnWorkspace workspace = {.kernels = dn_kernels(DN_CPU_BEST)};
    DnRepairer repairer = {.damaged = layer,
                           .repairs = dn_repairs_for(&fully, stripes),
                           .workspace = &workspace,
                           .confined = true};
    const DnLayer repaired = dn_repaired_layer(&repairer);
    const DnStatus status =
        whole ? dn_measure_plain_area(&repaired, area, whole, monitor, measurement)
              : dn_measure(&repaired, monitor, measurement);
    dn_repairer_release(&repairer);
    dn_workspace_release(&workspace);
    return dn_repairer_explain(&repairer, status);
}

DnStatus dn_examine(const DnLayer *layer, const DnSettings *settings, const char *text,
                    DnMonitor monitor, DnFindings *findings)
{
    const bool has_profile = text && *text;
    DnProfile given = dn_profile_white(0);
    *findings = (DnFindings){.noise = {.profile = given}};
    DnStatus status = has_profile ? dn_profile_parse(text, &given) : DN_OK;
    const double first = settings->banding > 0 ? 0.5 : 0;
    if (status == DN_OK && settings->banding > 0)
        status = dn_stripes_measure(layer, dn_monitor_of_part(&(DnMonitorPart){monitor, 0, first}),
                                    &findings->stripes);
    if (status == DN_OK && dn_needs_measuring(settings, has_profile))
        status = dn_examine_noise(layer, dn_layer_rect(layer), NULL, settings, &findings->stripes,
                                  dn_monitor_of_part(&(DnMonitorPart){monitor, first, 1 - first}),
                                  &findings->noise);
    findings->noise.profile =
        dn_profile_in_use(has_profile ? &given : &findings->noise.profile, settings);
    return status;
}

DnStatus dn_examine_for_any(const DnLayer *layer, const DnSettings *settings, DnMonitor monitor,
                            DnFindings *findings)
{
    DnSettings usual = dn_settings_default();
    usual.hot_pixels = settings->hot_pixels;
    usual.banding = settings->banding;
    return dn_examine(layer, &usual, NULL, monitor, findings);
}

void dn_job_take_findings(DnJob *job, const DnFindings *findings)
{
    job->profile = findings->noise.profile;
    job->map = findings->noise.map;
    job->stripes = findings->stripes;
}

DnStatus dn_has_stuck_pixels(const DnLayer *layer, DnMonitor monitor, bool *found)
{
    enum {
        SQUARE = 128,
        MOST_SQUARES = 400,
        SEVERAL = 4,
    };
    const int columns = (layer->width - 1) / SQUARE + 1;
    const int64_t squares = (int64_t)columns * ((layer->height - 1) / SQUARE + 1);
    const int count = squares < MOST_SQUARES ? (int)squares : MOST_SQUARES;
    DnWorkspace workspace = {.kernels = dn_kernels(DN_CPU_BEST)};
    DnRepairer repairer = {.damaged = layer,
                           .repairs = {.hot_pixels = 0.3F},
                           .workspace = &workspace,
                           .confined = true};
    const DnLayer repaired = dn_repaired_layer(&repairer);
    float *const pixels = malloc(sizeof(float) * SQUARE * SQUARE * (DN_CHANNELS + 1));
    DnStatus status = pixels ? DN_OK : DN_ERROR_MEMORY;
    for (int i = 0; status == DN_OK && i < count && repairer.stuck_pixels < SEVERAL; i++) {
        const int64_t at = squares * i / count;
        const DnRect square = {(int)(at % columns) * SQUARE, (int)(at / columns) * SQUARE, SQUARE,
                               SQUARE};
        if (!repaired.read(repaired.user, dn_intersect(square, dn_layer_rect(layer)), pixels))
            status = repairer.status;
        else if (monitor.report && !monitor.report(monitor.user, (i + 1.0) / count))
            status = DN_CANCELLED;
    }
    *found = repairer.stuck_pixels >= SEVERAL;
    free(pixels);
    dn_repairer_release(&repairer);
    dn_workspace_release(&workspace);
    return status;
}

bool dn_stripes_show(const DnStripes *stripes)
{
    return hypot(stripes->rows.prominence, stripes->columns.prominence) > 0.15;
}
