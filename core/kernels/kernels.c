#include "core/kernels/kernels.h"

#define KERNELS(level)                                                                             \
    (DnKernels)                                                                                    \
    {                                                                                              \
        dn_dct_patch_##level, dn_dct_column_##level, dn_soft_dct_##level,                          \
            dn_dct2net_analyse_##level, dn_dct2net_synthesise_##level, dn_apply_layer_##level,     \
            dn_convolve_##level, dn_shift_patch_##level, dn_merge_patch_##level,                   \
            dn_finish_patch_##level                                                                \
    }

DnKernels dn_kernels(DnCpu cpu)
{
    if (cpu == DN_CPU_PLAIN)
        return KERNELS(plain);
#if defined(__x86_64__)
    if ((cpu == DN_CPU_BEST || cpu == DN_CPU_AVX512) && dn_cpu_supported(DN_CPU_AVX512))
        return KERNELS(avx512);
    if (cpu != DN_CPU_PORTABLE && dn_cpu_supported(DN_CPU_AVX2))
        return KERNELS(avx2);
#endif
    return KERNELS(portable);
}
