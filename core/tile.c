#include "core/tile.h"

#include <string.h>

static void forget(DnTile *tile)
{
    tile->source_key = 0;
    tile->first_key = tile->second_key = tile->coarse_key = tile->edges_key = tile->refinement_key =
        0;
    memset(tile->learned_keys, 0, sizeof tile->learned_keys);
}

void dn_tile_move(DnTile *tile, DnRect rect, bool kept)
{
    tile->rect = rect;
    tile->kept = kept;
    forget(tile);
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
    const DnRect area = dn_grow(tile->rect, reach.area),
                 rect = dn_grow(area, reach.source + DN_HOLE_REACH);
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
    for (int c = 0; c < DN_CHANNELS; c++) {
        dn_buffer_release(&tile->first[c].buffer);
        dn_buffer_release(&tile->second[c].buffer);
        dn_buffer_release(&tile->coarse[c].buffer);
        dn_buffer_release(&tile->learned[c].buffer);
        dn_buffer_release(&tile->kept_removed[c].buffer);
        dn_buffer_release(&tile->levels[c].buffer);
        dn_buffer_release(&tile->kept_refinement[c].buffer);
        dn_buffer_release(&tile->learned_done[c].buffer);
    }
    dn_buffer_release(&tile->sharpening.buffer);
    dn_buffer_release(&tile->edges.buffer);
    dn_buffer_release(&tile->mask.buffer);
    dn_buffer_release(&tile->learned_wanted.buffer);
}
