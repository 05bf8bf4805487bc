#include "host/drawables/work.h"

#include <libgimp/gimp.h>

#include "host/drawables/memory.h"

/* libgimp does not show a finer step. */
#define PROGRESS_STEP (1.0 / 256)

enum {
    LONGEST_SILENCE = 50, /* Milliseconds. A slow tile must not delay a cancel. */
};

typedef struct {
    DnWorkFn *work;
    void *user;
    int threads;
    DnStatus status;
    _Atomic double progress;
    _Atomic bool cancelled, finished;
} Work;

static bool note_progress(void *user, double done)
{
    Work *const work = user;
    work->progress = done;
    g_main_context_wakeup(NULL);
    return !work->cancelled;
}

static void *run(void *user)
{
    Work *const work = user;
    work->status = work->work(work->user, dn_memory_start_threads(work->threads),
                              (DnMonitor){note_progress, work});
    work->finished = true;
    g_main_context_wakeup(NULL);
    return NULL;
}

static gboolean set_flag(void *flag)
{
    *(bool *)flag = true;
    return G_SOURCE_CONTINUE;
}

DnStatus dn_work_run(DnWorkFn *function, void *user, DnMonitor monitor)
{
    Work work = {.work = function, .user = user, .threads = gimp_get_num_processors()};
    GThread *const thread = g_thread_try_new("dct2net", run, &work, NULL);
    if (!thread)
        return DN_ERROR_MEMORY;
    bool due = false;
    const guint timer = g_timeout_add(LONGEST_SILENCE, set_flag, &due);
    for (double shown = 0; !work.finished;) {
        g_main_context_iteration(NULL, TRUE);
        if (work.cancelled || (!due && work.progress <= shown + PROGRESS_STEP))
            continue;
        shown = work.progress;
        work.cancelled = !monitor.report(monitor.user, shown);
        due = false;
    }
    g_source_remove(timer);
    g_thread_join(thread);
    return work.cancelled ? DN_CANCELLED : work.status;
}
