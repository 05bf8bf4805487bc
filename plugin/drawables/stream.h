/* Streams a drawable through the core, in memory that does not grow with its size.
 *
 * libgimp works only on the main thread, and the core's callbacks run on any. So the work runs on
 * another thread, while the main one moves the drawable's own bytes to and from GIMP, one of GIMP's
 * tiles (a block, here) at a time. The core's threads convert them. */
#ifndef DN_STREAM_H
#define DN_STREAM_H

#include <libgimp/gimp.h>

#include "core/denoise.h"

typedef struct DnStream DnStream;

/* Runs off the main thread, so it must not call libgimp. It may measure `layer`, and then call
 * dn_stream_denoise once. */
typedef DnStatus DnStreamWork(DnStream *stream, const DnLayer *layer, void *user);

/* Calls `work` and serves it until it returns. `region`, which may be empty, is what it will
 * denoise. The result goes to the drawable's shadow buffer; the drawable does not change.
 * `monitor` is called on the main thread. */
DnStatus dn_stream_run(GimpDrawable *drawable, DnRect region, int margin, DnMonitor monitor,
                       DnStreamWork *work, void *user);

/* dn_denoise, with the job's layer, region and write callback supplied by the stream. As pixels
 * are written, the monitor moves on by `share` in all. */
DnStatus dn_stream_denoise(DnStream *stream, DnJob job, double share);

/* Moves the monitor on, from any thread. */
void dn_stream_set_progress(DnStream *stream, double done);

#endif
