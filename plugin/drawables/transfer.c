/* Each job starts and ends with the store's mutex held, and talks to GIMP without it. */
#include "plugin/drawables/transfer.h"

#include "plugin/drawables/memory.h"

#define GEGL_CACHE_BYTES (1 * DN_MEBIBYTE)
/* More than libgimp and GEGL allocate to move one block. */
#define TRAFFIC_BYTES (4 * DN_MEBIBYTE)
/* libgimp does not show a finer step. */
#define PROGRESS_STEP (1.0 / 256)
/* A slow tile must not keep a dialog from answering. */
#define LONGEST_SILENCE (50 * G_TIME_SPAN_MILLISECOND)

void dn_transfer_limit_cache(void)
{
    g_object_set(gegl_config(), "tile-cache-size", (guint64)GEGL_CACHE_BYTES, NULL);
}

bool dn_transfer_open(DnTransfer *transfer, GimpDrawable *drawable)
{
    if (!dn_memory_available(TRAFFIC_BYTES))
        return false;
    dn_transfer_limit_cache();
    transfer->source = gimp_drawable_get_buffer(drawable);
    transfer->shadow = gimp_drawable_get_shadow_buffer(drawable);
    transfer->format = gegl_buffer_get_format(transfer->source);
    return true;
}

void dn_transfer_close(DnTransfer *transfer)
{
    g_clear_object(&transfer->shadow);
    g_clear_object(&transfer->source);
}

static int row_bytes(const DnBlockGrid *grid)
{
    return (int)grid->pixel_bytes * grid->block_width;
}

static bool fetch_block(const DnTransfer *transfer, DnBlockStore *store)
{
    const int block = dn_store_next_to_fetch(store);
    if (block < 0)
        return false;
    g_mutex_unlock(&store->mutex);
    const DnRect rect = dn_block_rect(&store->grid, block);
    uint8_t *bytes = g_try_malloc(dn_block_bytes(&store->grid));
    if (bytes && dn_memory_available(TRAFFIC_BYTES))
        gegl_buffer_get(transfer->source, GEGL_RECTANGLE(rect.x, rect.y, rect.width, rect.height),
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

static bool send_result(const DnTransfer *transfer, DnBlockStore *store)
{
    const int block = dn_store_next_to_send(store);
    if (block < 0)
        return false;
    uint8_t *bytes = g_steal_pointer(&store->blocks[block].result);
    g_mutex_unlock(&store->mutex);
    /* GEGL would fetch a block that is only partly set. GIMP ignores what is outside the region. */
    const DnRect rect = dn_block_rect(&store->grid, block);
    const bool room = dn_memory_available(TRAFFIC_BYTES);
    if (room) {
        gegl_buffer_set(transfer->shadow, GEGL_RECTANGLE(rect.x, rect.y, rect.width, rect.height),
                        0, transfer->format, bytes, row_bytes(&store->grid));
        gegl_buffer_flush(transfer->shadow);
    }
    g_free(bytes);
    g_mutex_lock(&store->mutex);
    if (!room)
        dn_store_fail(store, DN_ERROR_MEMORY);
    return true;
}

typedef struct {
    double progress;
    gint64 next_time;
} Shown;

static bool show_progress(DnBlockStore *store, DnMonitor monitor, Shown *shown)
{
    const gint64 now = g_get_monotonic_time();
    if (store->progress <= shown->progress + PROGRESS_STEP && now < shown->next_time)
        return false;
    const double progress = store->progress;
    g_mutex_unlock(&store->mutex);
    const bool wanted = monitor.report(monitor.user, progress);
    *shown = (Shown){progress, g_get_monotonic_time() + LONGEST_SILENCE};
    g_mutex_lock(&store->mutex);
    if (!wanted)
        dn_store_fail(store, DN_CANCELLED);
    return true;
}

void dn_transfer_serve(const DnTransfer *transfer, DnBlockStore *store, DnMonitor monitor)
{
    Shown shown = {0, g_get_monotonic_time() + LONGEST_SILENCE};
    g_mutex_lock(&store->mutex);
    while (store->failure == DN_OK) {
        /* Results go before fetches, so that they cannot pile up. */
        if (show_progress(store, monitor, &shown) || send_result(transfer, store))
            continue;
        if (store->finished)
            break;
        if (!fetch_block(transfer, store))
            g_cond_wait_until(&store->pending, &store->mutex, shown.next_time);
    }
    g_mutex_unlock(&store->mutex);
}
