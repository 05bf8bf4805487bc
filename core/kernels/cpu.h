/* The instruction sets that have kernels. */
#ifndef DN_CPU_H
#define DN_CPU_H

#include <stdbool.h>

typedef enum {
    DN_CPU_BEST,
    DN_CPU_PORTABLE, /* The compiler's baseline: SSE2 on x86-64, NEON on 64-bit ARM. */
    DN_CPU_AVX2,
    DN_CPU_AVX512, /* With VNNI. */
    DN_CPU_PLAIN,  /* The slow twins, which the others are tested against. */
} DnCpu;

/* The benchmark hides AVX-512 by setting DCT2NET_NO_AVX512 in the environment. */
bool dn_cpu_supported(DnCpu cpu);

#endif
