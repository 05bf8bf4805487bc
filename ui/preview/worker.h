/* A background thread that cares only for the newest task. */
#ifndef DN_WORKER_H
#define DN_WORKER_H

#include <glib.h>

#include "core/base/layer.h"

typedef struct DnWorker DnWorker;

typedef struct {
    void (*run)(void *task, DnMonitor monitor); /* On the worker's thread. */
    void (*done)(void *task, void *user);       /* On the main thread, also after a cancel. */
    GDestroyNotify free;
    void (*progressed)(void *user); /* On the main thread. May be NULL. */
} DnTaskKind;

/* All of these belong on the main thread. */
DnWorker *dn_worker_new(const DnTaskKind *kind, void *user);

/* Takes `task`, which replaces one that is still waiting and starts when the running one ends. */
void dn_worker_submit(DnWorker *worker, void *task);

/* Drops the waiting task and asks the running one to stop. */
void dn_worker_cancel(DnWorker *worker);

bool dn_worker_busy(const DnWorker *worker);

/* What the last task to start has told its monitor. */
double dn_worker_progress(const DnWorker *worker);

/* Cancels, and calls `done` no more. */
void dn_worker_close(DnWorker *worker);

/* Runs the main loop until the task has stopped, since it may be waiting for pixels. Workers whose
 * `done` refer to each other must therefore all be closed before any is freed. */
void dn_worker_free(DnWorker *worker);

#endif
