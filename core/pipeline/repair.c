#include "core/pipeline/repair.h"

#include "core/stages/destripe.h"
#include "core/stages/stuck.h"

DnRepairs dn_repairs_for(const DnSettings *settings, const DnStripes *stripes)
{
    const bool striped = stripes->rows.offsets || stripes->columns.offsets;
    return (DnRepairs){(float)settings->hot_pixels, striped ? (float)settings->banding : 0,
                       *stripes};
}

static int reach_of(bool hot_pixels, bool banding)
{
    return dn_max(hot_pixels ? DN_STUCK_REACH : 0, banding ? DN_DESTRIPE_REACH : 0);
}

int dn_repair_reach(const DnSettings *settings)
{
    return reach_of(settings->hot_pixels > 0, settings->banding > 0);
}

/* Both repairs judge by the damaged pixels, so that their reaches do not add up. */
static DnStatus repair(DnRepairer *repairer, const DnLayer *layer, const DnStripes *stripes,
                       DnRect rect, float *pixels)
{
    const DnRepairs *const repairs = &repairer->repairs;
    DnSource *const source = &repairer->source;
    const DnScratch scratch = dn_scratch_of(repairer->workspace);
    const int reach = reach_of(repairs->hot_pixels > 0, repairs->banding > 0);
    DnStatus status = dn_source_read(source, layer, dn_grow(rect, reach), (DnEncoding){0});
    if (status == DN_OK && repairs->hot_pixels > 0)
        status = dn_stuck_mend(source, repairs->hot_pixels, rect, &repairer->stuck_pixels, scratch);
    if (status == DN_OK && repairs->banding > 0 &&
        !dn_destripe(source, layer, stripes, repairs->banding, rect, scratch))
        status = DN_ERROR_MEMORY;
    if (status == DN_OK)
        dn_source_copy(source, rect, pixels);
    return status;
}

typedef struct {
    const DnLayer *layer;
    int x, y;
} Window;

static bool read_window(void *user, DnRect rect, float *pixels)
{
    const Window *const window = user;
    rect.x += window->x;
    rect.y += window->y;
    return window->layer->read(window->layer->user, rect, pixels);
}

static DnStatus repair_confined(DnRepairer *repairer, DnRect rect, float *pixels)
{
    Window window = {repairer->damaged, rect.x, rect.y};
    const DnLayer part = {rect.width,          rect.height, window.layer->colours,
                          window.layer->alpha, read_window, &window};
    DnStripes stripes = repairer->repairs.stripes;
    if (stripes.rows.offsets)
        stripes.rows.offsets += rect.y;
    if (stripes.columns.offsets)
        stripes.columns.offsets += rect.x;
    return repair(repairer, &part, &stripes, (DnRect){0, 0, rect.width, rect.height}, pixels);
}

static bool read_repaired(void *user, DnRect rect, float *pixels)
{
    DnRepairer *const repairer = user;
    repairer->status = repairer->confined ? repair_confined(repairer, rect, pixels)
                                          : repair(repairer, repairer->damaged,
                                                   &repairer->repairs.stripes, rect, pixels);
    return repairer->status == DN_OK;
}

DnLayer dn_repaired_layer(DnRepairer *repairer)
{
    DnLayer layer = *repairer->damaged;
    if (dn_repairs_any(&repairer->repairs)) {
        layer.read = read_repaired;
        layer.user = repairer;
    }
    return layer;
}

DnStatus dn_repairer_explain(const DnRepairer *repairer, DnStatus status)
{
    return status == DN_ERROR_PIXELS && repairer->status != DN_OK ? repairer->status : status;
}

void dn_repairer_release(DnRepairer *repairer)
{
    dn_source_release(&repairer->source);
}
