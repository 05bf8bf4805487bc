/* GLib and OpenMP end the process when they cannot allocate. Asking first turns that into an
 * error with a message. */
#ifndef DN_MEMORY_H
#define DN_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

#define DN_MEBIBYTE ((size_t)1 << 20)

bool dn_memory_available(size_t bytes);

/* Starts the OpenMP threads that the calling thread will use: at most `wanted`, and fewer if
 * memory is short. Returns how many. */
int dn_memory_start_threads(int wanted);

#endif
