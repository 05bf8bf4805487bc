#include "host/drawables/transfer.h"

#include "core/base/plane.h"
#include "host/drawables/memory.h"

/* More than libgimp and GEGL allocate to move one block. */
#define TRAFFIC_BYTES (4 * DN_MEBIBYTE)
/* Then the main loop goes round, so that a dialog keeps answering. */
#define LONGEST_TURN (4 * G_TIME_SPAN_MILLISECOND)

void dn_transfer_limit_cache(size_t bytes)
{
    g_object_set(gegl_config(), "tile-cache-size", (guint64)bytes, NULL);
}

static int row_bytes(const DnBlockGrid *grid)
{
    return (int)grid->pixel_bytes * grid->block_width;
}

/* This and the next start and end with the store's mutex held, and talk to GIMP without it. They
 * return whether there was a block to move. */
static bool fetch_block(DnTransfer *transfer)
{
    DnBlockStore *const store = &transfer->store;
    const int block = store->failure == DN_OK ? dn_store_next_to_fetch(store) : -1;
    if (block < 0)
        return false;
    g_mutex_unlock(&store->mutex);
    const DnRect rect = dn_block_rect(&store->grid, block);
    uint8_t *bytes = g_try_malloc(dn_block_bytes(&store->grid));
    if (bytes && dn_memory_available(TRAFFIC_BYTES))
        gegl_buffer_get(transfer->source,
                        GEGL_RECTANGLE(transfer->left + rect.x, transfer->top + rect.y, rect.width,
                                       rect.height),
                        1, transfer->format, bytes, row_bytes(&store->grid), GEGL_ABYSS_NONE);
    else
        g_clear_pointer(&bytes, g_free);
    g_mutex_lock(&store->mutex);
    if (bytes)
        dn_store_deliver(store, block, bytes);
    else
        dn_store_fail(store, DN_ERROR_MEMORY);
    return true;
}

static bool send_result(DnTransfer *transfer)
{
    DnBlockStore *const store = &transfer->store;
    const int block = store->failure == DN_OK ? dn_store_next_to_send(store) : -1;
    if (block < 0)
        return false;
    uint8_t *bytes = g_steal_pointer(&store->blocks[block].result);
    g_mutex_unlock(&store->mutex);
    /* GEGL would fetch a block that is only partly set. GIMP ignores what is outside the region. */
    const DnRect rect = dn_block_rect(&store->grid, block);
    const bool room = dn_memory_available(TRAFFIC_BYTES);
    if (room) {
        gegl_buffer_set(transfer->destination,
                        GEGL_RECTANGLE(rect.x, rect.y, rect.width, rect.height), 0,
                        transfer->format, bytes, row_bytes(&store->grid));
        gegl_buffer_flush(transfer->destination);
    }
    g_free(bytes);
    g_mutex_lock(&store->mutex);
    if (!room)
        dn_store_fail(store, DN_ERROR_MEMORY);
    return true;
}

static gboolean pump(GSource *source, G_GNUC_UNUSED GSourceFunc callback, G_GNUC_UNUSED void *user)
{
    DnTransfer *const transfer = (DnTransfer *)source;
    const gint64 end = g_get_monotonic_time() + LONGEST_TURN;
    g_mutex_lock(&transfer->store.mutex);
    bool moved = true;
    /* Results go before fetches, so that they cannot pile up. */
    while (moved && g_get_monotonic_time() < end)
        moved = send_result(transfer) || fetch_block(transfer);
    if (!moved)
        g_source_set_ready_time(source, -1);
    g_mutex_unlock(&transfer->store.mutex);
    return G_SOURCE_CONTINUE;
}

DnTransfer *dn_transfer_new(GeglBuffer *source, DnRect area, const Babl *format)
{
    static GSourceFuncs functions = {.dispatch = pump};
    DnTransfer *const transfer = (DnTransfer *)g_source_new(&functions, sizeof *transfer);
    transfer->source = source;
    transfer->left = area.x;
    transfer->top = area.y;
    transfer->format = format;
    dn_store_init(&transfer->store,
                  dn_block_grid(area.width, area.height, babl_format_get_bytes_per_pixel(format)),
                  &transfer->pump);
    g_source_set_priority(&transfer->pump, G_PRIORITY_DEFAULT_IDLE);
    g_source_attach(&transfer->pump, NULL);
    return transfer;
}

void dn_transfer_free(DnTransfer *transfer)
{
    dn_store_clear(&transfer->store);
    g_clear_object(&transfer->destination);
    g_clear_object(&transfer->source);
    g_source_destroy(&transfer->pump);
    g_source_unref(&transfer->pump);
}

DnStatus dn_transfer_finish(DnTransfer *transfer)
{
    g_mutex_lock(&transfer->store.mutex);
    while (send_result(transfer))
        continue;
    g_mutex_unlock(&transfer->store.mutex);
    return transfer->store.failure;
}

bool dn_transfer_rows(DnTransfer *transfer, DnRect rect, bool writes, DnRowFn *visit, void *user)
{
    DnBlockStore *const store = &transfer->store;
    const DnBlockGrid *const grid = &store->grid;
    const DnBlockSpan span = store->blocks ? dn_blocks_under(grid, rect) : (DnBlockSpan){0};
    g_mutex_lock(&store->mutex);
    if (writes)
        dn_store_reserve_results(store, span);
    const bool ready = dn_store_acquire(store, span);
    g_mutex_unlock(&store->mutex);

    for (int i = -1; ready && (i = dn_next_block(grid, span, i)) >= 0;) {
        const DnStoredBlock *const block = &store->blocks[i];
        const DnRect part = dn_intersect(dn_block_rect(grid, i), rect);
        for (int y = part.y; y < dn_bottom(part); y++) {
            const size_t at = dn_block_offset(grid, part.x, y);
            visit(user, (size_t)(y - rect.y) * rect.width + (part.x - rect.x), block->source + at,
                  writes ? block->result + at : NULL, part.width);
        }
    }

    g_mutex_lock(&store->mutex);
    if (ready && writes)
        dn_store_count_written(store, rect);
    dn_store_release(store, transfer->last_read);
    /* The measurement's samples follow one another, and often share a block. */
    const bool keeps = !store->writing && store->read_ahead_bytes > 0;
    transfer->last_read = keeps ? span : (DnBlockSpan){0};
    if (!keeps)
        dn_store_release(store, span);
    g_mutex_unlock(&store->mutex);
    return ready;
}
