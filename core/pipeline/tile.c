#include "core/pipeline/tile.h"

#include <string.h>

static void forget(DnTile *tile)
{
    tile->source_key = 0;
    tile->first.key = tile->second.key = tile->coarse.key = 0;
    tile->edges_key = tile->correction.key = 0;
    memset(tile->learned_keys, 0, sizeof tile->learned_keys);
}

/* Leaves `to` with the larger buffers, and both without contents. */
static void pass_memory(DnPlane *from, DnPlane *to)
{
    for (int c = 0; c < DN_CHANNELS; c++) {
        const DnBuffer a = from[c].buffer, b = to[c].buffer;
        to[c] = (DnPlane){.buffer = a.capacity > b.capacity ? a : b};
        from[c] = (DnPlane){.buffer = a.capacity > b.capacity ? b : a};
    }
}

void dn_tile_move(DnTile *tile, DnRect rect, bool cached)
{
    tile->rect = rect;
    tile->cached = cached;
    forget(tile);
    pass_memory(tile->removed, tile->first.planes);
    pass_memory(tile->correction.planes, tile->second.planes);
}

void dn_tile_recycle_first(DnTile *tile)
{
    if (tile->cached)
        return;
    tile->first.key = 0;
    pass_memory(tile->first.planes, tile->removed);
}

void dn_tile_recycle_second(DnTile *tile)
{
    if (tile->cached)
        return;
    tile->second.key = tile->correction.key = 0;
    pass_memory(tile->second.planes, tile->correction.planes);
}

static bool is_empty(const DnTile *tile)
{
    const DnRect rect = tile->rect;
    for (int y = rect.y; y < dn_bottom(rect); y++)
        if (memchr(dn_flag_at(&tile->source.holes, rect.x, y), 0, rect.width))
            return false;
    return true;
}

static bool same_encoding(DnEncoding a, DnEncoding b)
{
    return a.exposure == b.exposure && a.tint[0] == b.tint[0] && a.tint[1] == b.tint[1];
}

DnStatus dn_tile_load(DnTile *tile, const DnLayer *layer, uint64_t key, DnReach reach,
                      DnEncoding encoding)
{
    tile->finished = dn_grow(tile->rect, reach.finished);
    const DnRect area = dn_grow(tile->finished, reach.area);
    const DnRect rect = dn_grow(area, reach.source + DN_HOLE_REACH);
    if (tile->source_key == key && same_encoding(tile->source.encoding, encoding) &&
        dn_same_rect(area, tile->area) && dn_same_rect(rect, tile->source.holes.rect))
        return DN_OK;
    forget(tile);
    tile->area = area;
    const DnStatus status = dn_source_read(&tile->source, layer, rect, encoding);
    if (status != DN_OK)
        return status;
    tile->empty = is_empty(tile);
    if (!tile->empty && !dn_source_fill_holes(&tile->source))
        return DN_ERROR_MEMORY;
    tile->source_key = key;
    return DN_OK;
}

void dn_tile_release(DnTile *tile)
{
    dn_source_release(&tile->source);
    dn_source_release(&tile->unmerged);
    for (int c = 0; c < DN_CHANNELS; c++) {
        dn_buffer_release(&tile->first.planes[c].buffer);
        dn_buffer_release(&tile->second.planes[c].buffer);
        dn_buffer_release(&tile->coarse.planes[c].buffer);
        dn_buffer_release(&tile->learned[c].buffer);
        dn_buffer_release(&tile->removed[c].buffer);
        dn_buffer_release(&tile->cast[c].buffer);
        dn_buffer_release(&tile->correction.planes[c].buffer);
        dn_buffer_release(&tile->learned_done[c].buffer);
    }
    dn_buffer_release(&tile->learned_difference.buffer);
    dn_buffer_release(&tile->first_difference.buffer);
    dn_buffer_release(&tile->sharpening.buffer);
    dn_buffer_release(&tile->edges.buffer);
    dn_buffer_release(&tile->mask.buffer);
}
