/* The main thread's side of a stream: it moves a drawable's own bytes between GIMP and a store. */
#ifndef DN_TRANSFER_H
#define DN_TRANSFER_H

#include <libgimp/gimp.h>

#include "plugin/drawables/block-store.h"

typedef struct {
    GeglBuffer *source, *shadow;
    const Babl *format;
} DnTransfer;

/* libgimp would otherwise keep every tile that passes, up to GIMP's own cache size. */
void dn_transfer_limit_cache(void);

/* False when memory is short; there is then nothing to close. */
bool dn_transfer_open(DnTransfer *transfer, GimpDrawable *drawable);
void dn_transfer_close(DnTransfer *transfer);

/* Fetches blocks, sends results and shows the progress, until the store has finished or failed. */
void dn_transfer_serve(const DnTransfer *transfer, DnBlockStore *store, DnMonitor monitor);

#endif
