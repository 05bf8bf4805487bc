#include "host/drawables/block-store.h"

#include "core/base/plane.h"
#include "host/drawables/memory.h"

/* Blocks are fetched before they are asked for until this much is held. It takes a whole 24 MP
 * 8-bit photograph, which then arrives while its noise is being measured. */
#define READ_AHEAD_BYTES (72 * DN_MEBIBYTE)
/* Most of a larger layer arrives later in any case, and this much keeps the threads supplied. */
#define PARTIAL_READ_AHEAD_BYTES (32 * DN_MEBIBYTE)

static int block_count(const DnBlockStore *store)
{
    return store->grid.columns * store->grid.rows;
}

void dn_store_read_ahead(DnBlockStore *store, int margin)
{
    const bool fits = (size_t)block_count(store) <= READ_AHEAD_BYTES / dn_block_bytes(&store->grid);
    store->margin = margin;
    /* Reading ahead only saves time, and must not be what exhausts the memory. */
    if (dn_memory_available(8 * READ_AHEAD_BYTES))
        store->read_ahead_bytes = fits ? READ_AHEAD_BYTES : PARTIAL_READ_AHEAD_BYTES;
}

void dn_store_init(DnBlockStore *store, DnBlockGrid grid, GSource *pump)
{
    *store = (DnBlockStore){.grid = grid, .pump = pump};
    g_mutex_init(&store->mutex);
    g_cond_init(&store->served);
    store->blocks = g_try_new0(DnStoredBlock, block_count(store));
    store->failure = store->blocks ? DN_OK : DN_ERROR_MEMORY;
}

void dn_store_clear(DnBlockStore *store)
{
    for (int i = 0; store->blocks && i < block_count(store); i++) {
        g_free(store->blocks[i].source);
        g_free(store->blocks[i].result);
    }
    g_free(store->blocks);
    g_cond_clear(&store->served);
    g_mutex_clear(&store->mutex);
}

static void enqueue(GQueue *queue, GList *link, DnStoredBlock *block)
{
    if (link->data)
        return;
    link->data = block;
    g_queue_push_tail_link(queue, link);
}

static int dequeue(const DnBlockStore *store, GQueue *queue)
{
    GList *const link = g_queue_pop_head_link(queue);
    return link ? (int)((DnStoredBlock *)g_steal_pointer(&link->data) - store->blocks) : -1;
}

void dn_store_fail(DnBlockStore *store, DnStatus cause)
{
    store->failure = cause;
    g_cond_broadcast(&store->served);
}

static void drop_if_spent(DnBlockStore *store, int index)
{
    DnStoredBlock *const block = &store->blocks[index];
    if (!block->source || block->readers > 0)
        return;
    /* What the measurement has read is kept for the denoising while there is room. */
    const bool needed = block->dependants > 0;
    const bool room = store->held_bytes <= store->read_ahead_bytes;
    const bool in_line = needed && index < store->ahead;
    if (store->writing ? needed : room || in_line)
        return;
    g_clear_pointer(&block->source, g_free);
    store->held_bytes -= dn_block_bytes(&store->grid);
}

bool dn_store_acquire(DnBlockStore *store, DnBlockSpan span)
{
    for (int i = -1; (i = dn_next_block(&store->grid, span, i)) >= 0;) {
        DnStoredBlock *const block = &store->blocks[i];
        if (block->readers++ == 0 && !block->source)
            enqueue(&store->to_fetch, &block->fetching, block);
    }
    g_source_set_ready_time(store->pump, 0);
    for (int i = -1; (i = dn_next_block(&store->grid, span, i)) >= 0;)
        while (!store->blocks[i].source && store->failure == DN_OK)
            g_cond_wait(&store->served, &store->mutex);
    return store->failure == DN_OK;
}

void dn_store_release(DnBlockStore *store, DnBlockSpan span)
{
    for (int i = -1; (i = dn_next_block(&store->grid, span, i)) >= 0;) {
        store->blocks[i].readers--;
        drop_if_spent(store, i);
    }
}

void dn_store_reserve_results(DnBlockStore *store, DnBlockSpan span)
{
    for (int i = -1; (i = dn_next_block(&store->grid, span, i)) >= 0;) {
        DnStoredBlock *const block = &store->blocks[i];
        if (!block->result)
            block->result = g_try_malloc0(dn_block_bytes(&store->grid));
        if (!block->result)
            dn_store_fail(store, DN_ERROR_MEMORY);
    }
}

static DnBlockSpan within_margin(const DnBlockStore *store, int block)
{
    return dn_blocks_under(&store->grid,
                           dn_grow(dn_block_rect(&store->grid, block), store->margin));
}

static int pixels_within(const DnBlockStore *store, int block, DnRect rect)
{
    const DnRect part = dn_intersect(dn_block_rect(&store->grid, block), rect);
    return part.width * part.height;
}

void dn_store_plan(DnBlockStore *store, DnRect strip, bool writing)
{
    if (!store->blocks)
        return;
    g_mutex_lock(&store->mutex);
    store->writing = writing;
    const DnBlockGrid *const grid = &store->grid;
    for (int i = 0; i < block_count(store); i++)
        store->blocks[i].dependants = 0;
    for (int i = -1; (i = dn_next_block(grid, dn_blocks_under(grid, strip), i)) >= 0;) {
        store->blocks[i].unwritten = pixels_within(store, i, strip);
        const DnBlockSpan around = within_margin(store, i);
        for (int other = -1; (other = dn_next_block(grid, around, other)) >= 0;)
            store->blocks[other].dependants++;
    }
    for (int i = 0; i < block_count(store); i++)
        drop_if_spent(store, i);
    store->ahead = 0;
    g_source_set_ready_time(store->pump, 0);
    g_mutex_unlock(&store->mutex);
}

void dn_store_count_written(DnBlockStore *store, DnRect rect)
{
    const DnBlockGrid *const grid = &store->grid;
    for (int i = -1; (i = dn_next_block(grid, dn_blocks_under(grid, rect), i)) >= 0;) {
        DnStoredBlock *const block = &store->blocks[i];
        block->unwritten -= pixels_within(store, i, rect);
        if (block->unwritten > 0)
            continue;
        enqueue(&store->to_send, &block->sending, block);
        g_source_set_ready_time(store->pump, 0);
        const DnBlockSpan around = within_margin(store, i);
        for (int other = -1; (other = dn_next_block(grid, around, other)) >= 0;) {
            store->blocks[other].dependants--;
            drop_if_spent(store, other);
        }
    }
}

int dn_store_next_to_send(DnBlockStore *store)
{
    return dequeue(store, &store->to_send);
}

int dn_store_next_to_fetch(DnBlockStore *store)
{
    for (int i; (i = dequeue(store, &store->to_fetch)) >= 0;)
        if (!store->blocks[i].source)
            return i;
    if (store->held_bytes + dn_block_bytes(&store->grid) > store->read_ahead_bytes)
        return -1;
    while (store->ahead < block_count(store)) {
        const int i = store->ahead++;
        if (store->blocks[i].dependants > 0 && !store->blocks[i].source)
            return i;
    }
    return -1;
}

void dn_store_deliver(DnBlockStore *store, int block, uint8_t *bytes)
{
    store->blocks[block].source = bytes;
    store->held_bytes += dn_block_bytes(&store->grid);
    drop_if_spent(store, block);
    if (store->blocks[block].readers > 0)
        g_cond_broadcast(&store->served);
}
