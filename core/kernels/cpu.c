#include "core/kernels/cpu.h"

#include <stdlib.h>

bool dn_cpu_supported(DnCpu cpu)
{
#if defined(__x86_64__)
    /* These also check that the operating system saves the wide registers. */
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (cpu == DN_CPU_AVX2)
        return avx2;
    if (cpu == DN_CPU_AVX512)
        return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vnni") &&
               !getenv("DCT2NET_NO_AVX512");
#endif
    return cpu == DN_CPU_BEST || cpu == DN_CPU_PORTABLE || cpu == DN_CPU_PLAIN;
}
