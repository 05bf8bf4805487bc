#include "core/tile.h"

#include <string.h>

#include "core/classify.h"
#include "core/coarse.h"
#include "core/net.h"

enum {
    WIDEST_DCT = DN_DILATION_MAX / 2 + DN_CLASSIFY_REACH,
};

_Static_assert(WIDEST_DCT + DN_DCT_REACH <= DN_COARSE_REACH, "the coarse pass reaches furthest");
_Static_assert(DN_COARSE_REACH + DN_HOLE_REACH <= DN_MARGIN, "the declared margin is too small");

void dn_tile_move(DnTile *tile, DnRect rect, bool kept)
{
    tile->rect = rect;
    tile->kept = kept;
    tile->loaded = false;
    tile->dct_key = tile->edges_key = 0;
    memset(tile->net_keys, 0, sizeof tile->net_keys);
}

/* How far beyond the tile the edges are needed, and the DCT's first pass. */
static int edges_reach(const DnTile *tile, const DnPlan *plan)
{
    return (tile->kept ? DN_DILATION_MAX : plan->settings.dilation) / 2;
}

static int dct_reach(const DnTile *tile, const DnPlan *plan)
{
    const bool classifies = tile->kept || plan->settings.method == DN_METHOD_HYBRID;
    return classifies ? edges_reach(tile, plan) + DN_CLASSIFY_REACH : 0;
}

static bool is_empty(const DnTile *tile)
{
    const DnRect rect = tile->rect;
    for (int y = rect.y; y < dn_bottom(rect); y++)
        if (memchr(dn_flag_at(&tile->source.holes, rect.x, y), 0, rect.width))
            return false;
    return true;
}

static DnStatus load(DnTile *tile, const DnLayer *layer, const DnPlan *plan)
{
    if (tile->loaded && tile->source.luma == plan->luma)
        return DN_OK;
    tile->loaded = false;
    const int reach =
        tile->kept || plan->camera ? DN_COARSE_REACH : dct_reach(tile, plan) + DN_DCT_REACH;
    const DnStatus status = dn_source_read(&tile->source, layer,
                                           dn_grow(tile->rect, reach + DN_HOLE_REACH), plan->luma);
    if (status != DN_OK)
        return status;
    tile->empty = is_empty(tile);
    tile->loaded = tile->empty || dn_source_fill_holes(&tile->source, layer->colours);
    return tile->loaded ? DN_OK : DN_ERROR_MEMORY;
}

static DnStatus run_dct(DnTile *tile, const DnPlan *plan, DnScratch *scratch)
{
    const bool needed = plan->settings.method != DN_METHOD_DCT2NET || plan->camera;
    if (!needed || tile->dct_key == plan->dct_key)
        return DN_OK;
    const DnPlane *const noisy = tile->source.planes;
    const int reach = dn_max(dct_reach(tile, plan), plan->camera ? DN_DCT_REACH : 0);
    DnStatus status =
        dn_dct_denoise(&plan->first, noisy, NULL, dn_grow(tile->rect, reach), tile->first, scratch);
    if (status == DN_OK && plan->camera)
        status =
            dn_dct_denoise(&plan->second, noisy, tile->first, tile->rect, tile->second, scratch);
    if (status == DN_OK && plan->camera)
        status = dn_coarse_noise(&plan->coarse, noisy, tile->rect, tile->coarse, scratch);
    tile->dct_key = status == DN_OK ? plan->dct_key : 0;
    return status;
}

static bool make_mask(DnTile *tile, const DnPlan *plan, DnScratch *scratch)
{
    const DnSettings *const settings = &plan->settings;
    if (settings->method != DN_METHOD_HYBRID) {
        if (!dn_flags_zeros(&tile->mask, tile->rect))
            return false;
        memset(tile->mask.data, settings->method == DN_METHOD_DCT2NET,
               (size_t)tile->rect.width * tile->rect.height);
        return true;
    }
    if (tile->edges_key != plan->edges_key) {
        tile->edges_key = 0;
        const float threshold =
            (float)settings->edge_threshold / dn_brightness_scale(plan->colours);
        if (!dn_classify(settings->classifier, &tile->first[0], threshold,
                         dn_grow(tile->rect, edges_reach(tile, plan)), &tile->edges, scratch))
            return false;
        tile->edges_key = plan->edges_key;
    }
    return dn_dilate(&tile->edges, -(settings->dilation / 2), settings->dilation, tile->rect,
                     &tile->mask, &scratch->flags[0]);
}

/* Only the pixels that are new to the mask cost anything. */
static DnStatus run_net(DnTile *tile, const DnPlan *plan, int channel, DnScratch *scratch)
{
    DnFlags *const done = &tile->net_done[channel], *const wanted = &tile->net_wanted;
    if (tile->net_keys[channel] != plan->net_keys[channel]) {
        tile->net_keys[channel] = 0;
        if (!dn_flags_zeros(done, tile->rect) || !dn_plane_shape(&tile->net[channel], tile->rect))
            return DN_ERROR_MEMORY;
        tile->net_keys[channel] = plan->net_keys[channel];
    }
    if (!dn_flags_zeros(wanted, tile->rect))
        return DN_ERROR_MEMORY;
    const size_t area = (size_t)tile->rect.width * tile->rect.height;
    const uint8_t *const in_mask = tile->mask.data;
    uint8_t *const is_wanted = wanted->data, *const is_done = done->data;
    for (size_t i = 0; i < area; i++)
        is_wanted[i] = in_mask[i] & ~is_done[i];
    if (!dn_flags_any(wanted))
        return DN_OK;
    const DnStatus status =
        dn_net_denoise(&plan->net, &plan->thresholds[channel], &tile->source.planes[channel],
                       wanted, &tile->net[channel], scratch);
    if (status == DN_OK)
        for (size_t i = 0; i < area; i++)
            is_done[i] |= is_wanted[i];
    return status;
}

DnStatus dn_tile_update(DnTile *tile, const DnLayer *layer, const DnPlan *plan, DnScratch *scratch)
{
    DnStatus status = load(tile, layer, plan);
    if (status != DN_OK || tile->empty)
        return status;
    status = run_dct(tile, plan, scratch);
    if (status == DN_OK && !make_mask(tile, plan, scratch))
        status = DN_ERROR_MEMORY;
    for (int c = 0; status == DN_OK && c < plan->net_channels; c++)
        if (plan->active[c])
            status = run_net(tile, plan, c, scratch);
    return status;
}

void dn_tile_release(DnTile *tile)
{
    dn_source_release(&tile->source);
    for (int c = 0; c < DN_CHANNELS; c++) {
        dn_buffer_release(&tile->first[c].buffer);
        dn_buffer_release(&tile->second[c].buffer);
        dn_buffer_release(&tile->coarse[c].buffer);
        dn_buffer_release(&tile->net[c].buffer);
        dn_buffer_release(&tile->net_done[c].buffer);
    }
    dn_buffer_release(&tile->edges.buffer);
    dn_buffer_release(&tile->mask.buffer);
    dn_buffer_release(&tile->net_wanted.buffer);
}
