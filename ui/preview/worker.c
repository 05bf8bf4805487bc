#include "ui/preview/worker.h"

struct DnWorker {
    const DnTaskKind *kind;
    void *user;
    GThreadPool *thread;
    void *running;
    void *waiting;
    int cancelled; /* Atomic: the one field that changes while both threads look at it. */
    bool closed;
};

static void start_waiting(DnWorker *worker)
{
    if (worker->running || !worker->waiting)
        return;
    worker->running = g_steal_pointer(&worker->waiting);
    g_atomic_int_set(&worker->cancelled, FALSE);
    g_thread_pool_push(worker->thread, worker->running, NULL);
}

static gboolean finish(void *user)
{
    DnWorker *worker = user;
    void *task = g_steal_pointer(&worker->running);
    start_waiting(worker);
    if (!worker->closed)
        worker->kind->done(task, worker->user);
    worker->kind->free(task);
    return G_SOURCE_REMOVE;
}

static bool still_wanted(void *user, G_GNUC_UNUSED double done)
{
    DnWorker *worker = user;
    return !g_atomic_int_get(&worker->cancelled);
}

static void run(void *task, void *user)
{
    DnWorker *worker = user;
    worker->kind->run(task, (DnMonitor){still_wanted, worker});
    g_idle_add_full(G_PRIORITY_DEFAULT, finish, worker, NULL);
}

DnWorker *dn_worker_new(const DnTaskKind *kind, void *user)
{
    DnWorker *worker = g_new(DnWorker, 1);
    /* One lasting thread, so that OpenMP keeps its team from task to task. */
    *worker = (DnWorker){
        .kind = kind,
        .user = user,
        .thread = g_thread_pool_new(run, worker, 1, TRUE, NULL),
    };
    return worker;
}

void dn_worker_submit(DnWorker *worker, void *task)
{
    if (worker->closed) {
        worker->kind->free(task);
        return;
    }
    g_clear_pointer(&worker->waiting, worker->kind->free);
    worker->waiting = task;
    start_waiting(worker);
}

void dn_worker_cancel(DnWorker *worker)
{
    g_clear_pointer(&worker->waiting, worker->kind->free);
    g_atomic_int_set(&worker->cancelled, TRUE);
}

bool dn_worker_busy(const DnWorker *worker)
{
    return worker->running != NULL;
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
    g_free(worker);
}
