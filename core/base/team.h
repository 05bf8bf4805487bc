/* What the threads of one call share: the next piece of work, the progress, and why they stop. */
#ifndef DN_TEAM_H
#define DN_TEAM_H

#include <stdatomic.h>
#include <stdint.h>

#include "core/base/layer.h"
#include "core/base/status.h"

/* Set the first two, and zero the rest. */
typedef struct {
    DnMonitor monitor;
    double work; /* All of it, in any unit. */
    atomic_int next;
    atomic_llong done;
    _Atomic DnStatus status;
    atomic_bool reporting;
} DnTeam;

/* The first cause stands. DN_OK changes nothing. */
static inline void dn_team_stop(DnTeam *team, DnStatus cause)
{
    DnStatus expected = DN_OK;
    atomic_compare_exchange_strong(&team->status, &expected, cause);
}

/* Counts so much more as done, and asks the monitor unless another thread is doing so. Returns
 * DN_OK while the work is to go on. */
static inline DnStatus dn_team_advance(DnTeam *team, int64_t work)
{
    team->done += work;
    if (team->monitor.report && !atomic_exchange(&team->reporting, true)) {
        if (team->status == DN_OK &&
            !team->monitor.report(team->monitor.user, fmin((double)team->done / team->work, 1)))
            dn_team_stop(team, DN_CANCELLED);
        team->reporting = false;
    }
    return team->status;
}

#endif
