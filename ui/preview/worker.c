#include "ui/preview/worker.h"

struct DnWorker {
    const DnTaskKind *kind;
    void *user;
    GThreadPool *thread;
    void *running;
    void *waiting;
    /* Only these two change while both threads look at them. */
    _Atomic bool cancelled;
    _Atomic double progress;
    bool closed;
    GSource *reporter; /* Is made ready when the progress has moved. */
};

static void discard(const DnWorker *worker, void *task)
{
    if (task)
        worker->kind->free(task);
}

static void start_waiting(DnWorker *worker)
{
    if (worker->running || !worker->waiting)
        return;
    worker->running = g_steal_pointer(&worker->waiting);
    worker->cancelled = false;
    worker->progress = 0;
    g_thread_pool_push(worker->thread, worker->running, NULL);
}

static gboolean finish(void *user)
{
    DnWorker *worker = user;
    void *task = g_steal_pointer(&worker->running);
    start_waiting(worker);
    if (!worker->closed)
        worker->kind->done(task, worker->user);
    discard(worker, task);
    return G_SOURCE_REMOVE;
}

static bool still_wanted(void *user, double done)
{
    DnWorker *worker = user;
    worker->progress = done;
    if (worker->kind->progressed)
        g_source_set_ready_time(worker->reporter, 0);
    return !worker->cancelled;
}

static void run(void *task, void *user)
{
    DnWorker *worker = user;
    worker->kind->run(task, (DnMonitor){still_wanted, worker});
    g_idle_add_full(G_PRIORITY_DEFAULT, finish, worker, NULL);
}

static gboolean report(GSource *source, GSourceFunc callback, void *user)
{
    g_source_set_ready_time(source, -1);
    return callback(user);
}

static gboolean tell_progress(void *user)
{
    const DnWorker *worker = user;
    if (!worker->closed)
        worker->kind->progressed(worker->user);
    return G_SOURCE_CONTINUE;
}

DnWorker *dn_worker_new(const DnTaskKind *kind, void *user)
{
    static GSourceFuncs when_ready = {.dispatch = report};
    DnWorker *worker = g_new(DnWorker, 1);
    /* One lasting thread, so that OpenMP keeps its team from task to task. */
    *worker = (DnWorker){
        .kind = kind,
        .user = user,
        .thread = g_thread_pool_new(run, worker, 1, TRUE, NULL),
        .reporter = g_source_new(&when_ready, sizeof(GSource)),
    };
    g_source_set_callback(worker->reporter, tell_progress, worker, NULL);
    g_source_attach(worker->reporter, NULL);
    return worker;
}

void dn_worker_submit(DnWorker *worker, void *task)
{
    if (worker->closed) {
        discard(worker, task);
        return;
    }
    discard(worker, g_steal_pointer(&worker->waiting));
    worker->waiting = task;
    start_waiting(worker);
}

void dn_worker_cancel(DnWorker *worker)
{
    discard(worker, g_steal_pointer(&worker->waiting));
    worker->cancelled = true;
}

bool dn_worker_busy(const DnWorker *worker)
{
    return worker->running != NULL;
}

double dn_worker_progress(const DnWorker *worker)
{
    return worker->progress;
}

void dn_worker_close(DnWorker *worker)
{
    worker->closed = true;
    dn_worker_cancel(worker);
}

void dn_worker_free(DnWorker *worker)
{
    dn_worker_close(worker);
    while (worker->running)
        g_main_context_iteration(NULL, TRUE);
    g_thread_pool_free(worker->thread, FALSE, TRUE);
    g_source_destroy(worker->reporter);
    g_source_unref(worker->reporter);
    g_free(worker);
}
