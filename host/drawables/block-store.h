/* The blocks of a drawable that are in memory, between the core's threads, which read and write
 * them, and the main thread, which moves them to and from GIMP. It drops each as soon as it can. */
#ifndef DN_BLOCK_STORE_H
#define DN_BLOCK_STORE_H

#include <glib.h>
#include <stdint.h>

#include "core/base/status.h"
#include "host/drawables/block-grid.h"

typedef struct {
    uint8_t *source; /* NULL unless it has been fetched. */
    uint8_t *result; /* NULL unless it is partly written, or waits to be sent. */
    int unwritten;   /* Pixels of the strip that `result` still lacks. */
    int dependants;  /* Blocks within the margin that have unwritten pixels. */
    int readers;
    GList fetching, sending; /* Links for the queues, so that joining one cannot fail. */
} DnStoredBlock;

typedef struct {
    DnBlockGrid grid;
    int margin;
    size_t read_ahead_bytes;
    GSource *pump; /* Is made ready when the main thread has something to do. */

    GMutex mutex; /* Guards the rest, but not the pixels of a block. */
    GCond served; /* A block has arrived, or the store has failed. */
    DnStoredBlock *blocks;
    GQueue to_fetch, to_send;
    int ahead; /* Read-ahead has passed the blocks before this one. */
    size_t held_bytes;
    bool writing;
    DnStatus failure; /* After which it serves no more. */
} DnBlockStore;

/* When memory is short, it has failed and has no blocks. */
void dn_store_init(DnBlockStore *store, DnBlockGrid grid, GSource *pump);
void dn_store_clear(DnBlockStore *store);

/* Has it fetch and keep the blocks within `margin` of those that are to be written. */
void dn_store_read_ahead(DnBlockStore *store, int margin);

/* Works out which blocks the strip will write and read. Until it is `writing`, others may be read.
 */
void dn_store_plan(DnBlockStore *store, DnRect strip, bool writing);

/* The rest are called with the mutex held. */

void dn_store_fail(DnBlockStore *store, DnStatus cause);

/* Waits until the blocks are there; they stay until they are released, even on failure. */
bool dn_store_acquire(DnBlockStore *store, DnBlockSpan span);
void dn_store_release(DnBlockStore *store, DnBlockSpan span);

/* Gives each block of the span memory for its result, or fails the store. */
void dn_store_reserve_results(DnBlockStore *store, DnBlockSpan span);

/* Queues the blocks that `rect` has completed, to be sent. */
void dn_store_count_written(DnBlockStore *store, DnRect rect);

/* The next block to send, or to fetch: one that is waited for, or else one that will be needed, if
 * there is room. -1 if there is none. */
int dn_store_next_to_send(DnBlockStore *store);
int dn_store_next_to_fetch(DnBlockStore *store);

/* Takes `bytes` as the block's source. */
void dn_store_deliver(DnBlockStore *store, int block, uint8_t *bytes);

#endif
