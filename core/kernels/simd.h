/* A vector of floats, as wide as the instruction set that the including file is compiled for. */
#ifndef DN_SIMD_H
#define DN_SIMD_H

#include <stdint.h>

#if defined(__AVX2__)
#include <immintrin.h>
#elif defined(__SSE2__)
#include <emmintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

#if defined(__AVX512F__)
#define LANES 16
#elif defined(__AVX2__)
#define LANES 8
#else
#define LANES 4
#endif

#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16") for

typedef float Vec __attribute__((vector_size(LANES * sizeof(float))));
typedef float UnalignedVec __attribute__((vector_size(sizeof(Vec)), aligned(4), may_alias));
typedef int32_t VecMask __attribute__((vector_size(sizeof(Vec))));

INLINE Vec vec_load(const float *from)
{
    return *(const UnalignedVec *)from;
}

INLINE void vec_store(float *to, Vec value)
{
    *(UnalignedVec *)to = value;
}

INLINE Vec vec_all(float value)
{
    return value - (Vec){0};
}

/* a * b + c. The compiler never fuses on its own (-ffp-contract=off), so that a sum is rounded the
 * same way wherever it stands in a loop. */
INLINE Vec vec_fma(Vec a, Vec b, Vec c)
{
#if defined(__AVX512F__)
    return _mm512_fmadd_ps(a, b, c);
#elif defined(__AVX2__)
    return _mm256_fmadd_ps(a, b, c);
#elif defined(__aarch64__)
    return vfmaq_f32(c, a, b);
#else
    return a * b + c;
#endif
}

/* `value` where a > b, and 0 elsewhere. */
INLINE Vec vec_where_greater(Vec a, Vec b, Vec value)
{
#if defined(__AVX512F__)
    return _mm512_maskz_mov_ps(_mm512_cmp_ps_mask(a, b, _CMP_GT_OQ), value);
#else
    return (Vec)((a > b) & (VecMask)value);
#endif
}

/* Bit i is set if a[i] > b[i]. */
INLINE uint32_t vec_greater_bits(Vec a, Vec b)
{
#if defined(__AVX512F__)
    return _mm512_cmp_ps_mask(a, b, _CMP_GT_OQ);
#elif defined(__AVX2__)
    return (uint32_t)_mm256_movemask_ps((Vec)(a > b));
#elif defined(__SSE2__)
    return (uint32_t)_mm_movemask_ps((Vec)(a > b));
#else
    const VecMask bits = (a > b) & (VecMask){1, 2, 4, 8};
    return (uint32_t)(bits[0] + bits[1] + bits[2] + bits[3]);
#endif
}

/* To at least 11 bits. */
INLINE Vec vec_reciprocal(Vec value)
{
#if defined(__AVX512F__)
    return _mm512_rcp14_ps(value);
#elif defined(__AVX2__)
    return _mm256_rcp_ps(value);
#else
    return 1 / value;
#endif
}

#if LANES == 16
#define LANES_FROM(i) LANES_4(i), LANES_4((i) + 4), LANES_4((i) + 8), LANES_4((i) + 12)
#elif LANES == 8
#define LANES_FROM(i) LANES_4(i), LANES_4((i) + 4)
#else
#define LANES_FROM(i) LANES_4(i)
#endif
#define LANES_4(i) (i), (i) + 1, (i) + 2, (i) + 3

/* The sum of each lane of `here` and the two beside it, in a row of three vectors. */
INLINE Vec vec_add_neighbours(Vec before, Vec here, Vec after)
{
    return __builtin_shufflevector(before, here, LANES_FROM(LANES - 1)) + here +
           __builtin_shufflevector(here, after, LANES_FROM(1));
}

INLINE float vec_sum(Vec value)
{
#if defined(__AVX512F__)
    return _mm512_reduce_add_ps(value);
#elif defined(__AVX2__)
    const __m128 half = _mm256_castps256_ps128(value) + _mm256_extractf128_ps(value, 1);
    return (half[0] + half[2]) + (half[1] + half[3]);
#else
    return (value[0] + value[2]) + (value[1] + value[3]);
#endif
}

#endif
