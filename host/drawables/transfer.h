/* The one way in which pixels leave and enter GIMP.
 *
 * libgimp works only on the main thread, and the core's callbacks run on any. So those wait at a
 * store of blocks, which the default main context fills and empties, one of GIMP's tiles at a time.
 * Only the drawable's own bytes are moved there, and the waiting threads convert them. */
#ifndef DN_TRANSFER_H
#define DN_TRANSFER_H

#include <libgimp/gimp.h>

#include "host/drawables/block-store.h"

typedef struct {
    GSource pump;
    GeglBuffer *source;
    int left, top;           /* Of the store's grid, in the source. */
    GeglBuffer *destination; /* Owned. It is set before anything is written. */
    const Babl *format;
    DnBlockStore store;
    DnBlockSpan last_read; /* Under the store's mutex. */
} DnTransfer;

/* libgimp would otherwise keep every tile that passes, up to GIMP's own cache size. */
void dn_transfer_limit_cache(size_t bytes);

/* Takes `source`, of which it serves `area` in `format`. When memory is short, its store has
 * failed. */
DnTransfer *dn_transfer_new(GeglBuffer *source, DnRect area, const Babl *format);
void dn_transfer_free(DnTransfer *transfer);

/* On the main thread, once nothing more is written: sends the rest. Returns the store's failure. */
DnStatus dn_transfer_finish(DnTransfer *transfer);

/* Gets `count` pixels of a row in a block, whose first is pixel `index` of the rectangle. `result`
 * is NULL for reading. */
typedef void DnRowFn(void *user, size_t index, const uint8_t *source, uint8_t *result, int count);

/* Calls `visit` for all of `rect`, and if it `writes`, has the results sent. It waits for the main
 * loop, and so must never be called from it. False if the store has failed. */
bool dn_transfer_rows(DnTransfer *transfer, DnRect rect, bool writes, DnRowFn *visit, void *user);

#endif
