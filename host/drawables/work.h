/* Work on drawables for a procedure, which has no main loop of its own. */
#ifndef DN_WORK_H
#define DN_WORK_H

#include "core/base/layer.h"
#include "core/base/status.h"

/* Runs off the main thread, so it must not call libgimp. Its OpenMP team has been started. */
typedef DnStatus DnWorkFn(void *user, int threads, DnMonitor monitor);

/* Calls `function` on another thread, and runs the main loop until it returns. `monitor` is called
 * on the main thread. */
DnStatus dn_work_run(DnWorkFn *function, void *user, DnMonitor monitor);

#endif
