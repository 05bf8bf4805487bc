#include "host/drawables/memory.h"

#include <glib.h>

/* Address space for a thread's stack, its share of the heap and its scratch planes. */
#define THREAD_BYTES (128 * DN_MEBIBYTE)

bool dn_memory_available(size_t bytes)
{
    /* The pages are never touched, so this costs no resident memory. */
    void *volatile probe = g_try_malloc(bytes);
    const bool available = probe != NULL;
    g_free(probe);
    return available;
}

int dn_memory_start_threads(int wanted)
{
    int threads = MAX(wanted, 1);
    while (threads > 1 && !dn_memory_available(threads * THREAD_BYTES))
        threads--;

    /* OpenMP keeps the team, whose stacks then exist before anything else can take their room. */
    int started = 0;
#pragma omp parallel num_threads(threads) reduction(+ : started)
    started++;
    return started;
}
