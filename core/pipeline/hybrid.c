#include "core/pipeline/hybrid.h"

#include <string.h>

#include "core/stages/dct2net.h"

static int edges_reach(const DnTile *tile, const DnPlan *plan)
{
    return (tile->cached ? DN_DILATION_MAX : plan->settings.dilation) / 2;
}

int dn_hybrid_mask_reach(const DnTile *tile, const DnPlan *plan)
{
    const bool classifies = tile->cached || plan->settings.method == DN_METHOD_HYBRID;
    return classifies ? edges_reach(tile, plan) + DN_CLASSIFY_REACH : 0;
}

DnStatus dn_hybrid_dct(DnTile *tile, const DnPlan *plan, int reach, DnScratch scratch)
{
    if (tile->first.key == plan->keys.dct)
        return DN_OK;
    const DnStatus status = dn_dct_denoise(&plan->first, &plan->map, tile->source.planes, NULL,
                                           dn_grow(tile->area, reach), tile->first.planes, scratch);
    tile->first.key = status == DN_OK ? plan->keys.dct : 0;
    return status;
}

DnStatus dn_hybrid_classify(DnTile *tile, const DnPlan *plan, DnScratch scratch)
{
    const DnSettings *const settings = &plan->settings;
    if (settings->method != DN_METHOD_HYBRID || tile->edges_key == plan->keys.edges)
        return DN_OK;
    const float threshold =
        (float)(settings->edge_threshold * plan->edge_scale) / dn_brightness_scale(plan->colours);
    const bool done =
        dn_classify(settings->classifier, &tile->first.planes[0], threshold,
                    dn_grow(tile->area, edges_reach(tile, plan)), &tile->edges, scratch);
    tile->edges_key = done ? plan->keys.edges : 0;
    return done ? DN_OK : DN_ERROR_MEMORY;
}

DnStatus dn_hybrid_dilate(DnTile *tile, const DnPlan *plan, DnScratch scratch)
{
    const DnSettings *const settings = &plan->settings;
    if (settings->method == DN_METHOD_HYBRID)
        return dn_dilate(&tile->edges, -(settings->dilation / 2), settings->dilation, tile->area,
                         &tile->mask, dn_take_flags(&scratch))
                   ? DN_OK
                   : DN_ERROR_MEMORY;
    if (!dn_flags_zeros(&tile->mask, tile->area))
        return DN_ERROR_MEMORY;
    memset(tile->mask.data, settings->method == DN_METHOD_DCT2NET,
           (size_t)tile->area.width * tile->area.height);
    return DN_OK;
}

/* Only the pixels that are new to the mask cost anything. */
static DnStatus dct2net_channel(DnTile *tile, const DnPlan *plan, int channel, DnScratch scratch)
{
    DnFlags *const done = &tile->learned_done[channel], *const wanted = dn_take_flags(&scratch);
    if (tile->learned_keys[channel] != plan->keys.learned[channel]) {
        tile->learned_keys[channel] = 0;
        if (!dn_flags_zeros(done, tile->area) ||
            !dn_plane_shape(&tile->learned[channel], tile->area))
            return DN_ERROR_MEMORY;
        tile->learned_keys[channel] = plan->keys.learned[channel];
    }
    if (!dn_flags_zeros(wanted, tile->area))
        return DN_ERROR_MEMORY;
    const size_t area = (size_t)tile->area.width * tile->area.height;
    const uint8_t *const in_mask = tile->mask.data;
    uint8_t *const is_wanted = wanted->data, *const is_done = done->data;
    for (size_t i = 0; i < area; i++)
        is_wanted[i] = in_mask[i] & ~is_done[i];
    if (!dn_flags_any(wanted))
        return DN_OK;
    const DnStatus status =
        dn_dct2net_denoise(&plan->transform, &plan->thresholds[channel], &plan->map,
                           &tile->source.planes[channel], wanted, &tile->learned[channel], scratch);
    if (status == DN_OK)
        for (size_t i = 0; i < area; i++)
            is_done[i] |= is_wanted[i];
    return status;
}

DnStatus dn_hybrid_dct2net(DnTile *tile, const DnPlan *plan, DnScratch scratch)
{
    DnStatus status = DN_OK;
    for (int c = 0; status == DN_OK && c < plan->learned_channels; c++)
        if (plan->active[c])
            status = dct2net_channel(tile, plan, c, scratch);
    return status;
}

static void combine_row(const DnTile *tile, const DnPlan *plan, const DnPlane *dct, int channel,
                        int y)
{
    const int left = tile->area.x, width = tile->area.width;
    const bool has_learned = channel < plan->learned_channels;
    const bool only_learned = has_learned && plan->settings.method == DN_METHOD_DCT2NET;
    const float *const noisy = dn_at(&tile->source.planes[channel], left, y);
    const float *const clean = dn_at(&(only_learned ? tile->learned : dct)[channel], left, y);
    float *restrict const removed = dn_at(&tile->removed[channel], left, y);
    for (int x = 0; x < width; x++)
        removed[x] = noisy[x] - clean[x];
    if (has_learned && !only_learned) {
        const uint8_t *const mask = dn_flag_at(&tile->mask, left, y);
        const float *const learned = dn_at(&tile->learned[channel], left, y);
        for (int x = 0; x < width; x++) {
            const float change = plan->learned_share * (clean[x] - learned[x]);
            removed[x] += mask[x] ? change : 0;
        }
    }
}

DnStatus dn_hybrid_combine(DnTile *tile, const DnPlan *plan, const DnPlane *dct)
{
    const DnRect rect = tile->area;
    for (int c = 0; c < plan->colours; c++) {
        const bool removes = dn_plan_removes(plan, c);
        if (!(removes ? dn_plane_shape : dn_plane_zeros)(&tile->removed[c], rect))
            return DN_ERROR_MEMORY;
        for (int y = rect.y; removes && y < dn_bottom(rect); y++)
            combine_row(tile, plan, dct, c, y);
    }
    return DN_OK;
}

DnStatus dn_hybrid_sharpen(DnTile *tile, const DnPlan *plan, DnScratch scratch)
{
    const bool done = !dn_plan_sharpens(plan) ||
                      dn_sharpen(&plan->sharpen, &plan->map, tile->source.planes, tile->removed,
                                 tile->rect, &tile->sharpening, scratch);
    return done ? DN_OK : DN_ERROR_MEMORY;
}
