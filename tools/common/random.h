/* Seeded random numbers (SplitMix64), the same on every system. */
#ifndef TOOLS_RANDOM_H
#define TOOLS_RANDOM_H

#include <stdint.h>

#include "core/base/maths.h"

typedef struct {
    uint64_t state;
} Random;

static inline uint64_t random_bits(Random *random)
{
    uint64_t z = random->state += 0x9E3779B97F4A7C15U;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9U;
    z = (z ^ z >> 27) * 0x94D049BB133111EBU;
    return z ^ z >> 31;
}

/* One of many independent streams of a seed. */
static inline Random random_stream(uint64_t seed, uint64_t stream)
{
    Random random = {seed};
    random.state = random_bits(&random) ^ stream;
    return (Random){random_bits(&random)};
}

/* A stream that leaves `random` as it is, so that what follows is the same with it and without. */
static inline Random random_aside(const Random *random, uint64_t stream)
{
    return random_stream(random->state, stream);
}

static inline int random_below(Random *random, int limit)
{
    return (int)(random_bits(random) % (uint64_t)limit);
}

static inline float random_between(Random *random, float low, float high)
{
    return low + (high - low) * (float)(random_bits(random) >> 40) * 0x1p-24F;
}

static inline float random_normal(Random *random)
{
    const float radius = sqrtf(-2 * logf(1 - random_between(random, 0, 1)));
    return radius * cosf(random_between(random, 0, (float)(2 * DN_PI)));
}

#endif
