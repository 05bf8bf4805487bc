/* For each result that a cache keeps, a hash of all that it depends on, besides the pixels. The
 * settings' share comes from DN_SETTINGS. */
#ifndef DN_CACHE_KEYS_H
#define DN_CACHE_KEYS_H

#include "core/pipeline/job.h"

/* None is 0. */
typedef struct {
    uint64_t source, dct, edges, learned[DN_CHANNELS], correction;
} DnCacheKeys;

DnCacheKeys dn_cache_keys(const DnJob *job);

#endif
