#include "tools/measure/kernels/peak.h"

#include "core/kernels/kernels.h"
#include "core/kernels/simd.h"

enum {
    CHAINS = 12, /* More than latency times pipes, on any processor so far. */
};

double DN_KERNEL(fma_peak)(int rounds, float *sink)
{
    const Vec factor = vec_all(*sink * 0 + 0.5F), term = vec_all(*sink * 0 + 1);
    Vec sums[CHAINS];
    UNROLLED (int i = 0; i < CHAINS; i++)
        sums[i] = vec_all((float)i);
    for (int round = 0; round < rounds; round++)
        UNROLLED (int i = 0; i < CHAINS; i++)
            sums[i] = vec_fma(sums[i], factor, term);
    UNROLLED (int i = 0; i < CHAINS; i++)
        *sink += vec_sum(sums[i]);
    return 2.0 * CHAINS * LANES * rounds;
}
