/* Vectors of LANES integers, and the products of 16-bit pairs that the networks sum in them. */
#ifndef DN_SIMD_INTEGERS_H
#define DN_SIMD_INTEGERS_H

#include <string.h>

#include "core/kernels/simd.h"

typedef int32_t VecInt __attribute__((vector_size(sizeof(Vec))));
typedef uint32_t VecUnsigned __attribute__((vector_size(sizeof(Vec))));
typedef int16_t VecNarrow __attribute__((vector_size(sizeof(Vec) / 2)));

/* A sum of products wraps around, so a part of it may exceed 32 bits if the whole does not. It has
 * the type of its instruction, or GCC copies it at each step. */
#if defined(__AVX512F__) || defined(__aarch64__)
typedef VecInt VecSum;
#else
typedef VecUnsigned VecSum;
#endif

INLINE VecUnsigned unsigned_load(const void *from)
{
    VecUnsigned value;
    memcpy(&value, from, sizeof value);
    return value;
}

INLINE void unsigned_store(uint32_t *to, VecUnsigned value)
{
    memcpy(to, &value, sizeof value);
}

INLINE VecInt int_widen(const int16_t *from)
{
#if defined(__AVX512F__)
    return (VecInt)_mm512_cvtepi16_epi32(_mm256_loadu_si256((const __m256i *)from));
#elif defined(__AVX2__)
    return (VecInt)_mm256_cvtepi16_epi32(_mm_loadu_si128((const __m128i *)from));
#else
    VecNarrow value;
    memcpy(&value, from, sizeof value);
    return __builtin_convertvector(value, VecInt);
#endif
}

INLINE VecInt int_all(int32_t value)
{
    return value + (VecInt){0};
}

INLINE VecInt int_clamp(VecInt value, VecInt low, VecInt high)
{
#if defined(__AVX512F__)
    return (VecInt)_mm512_min_epi32(_mm512_max_epi32((__m512i)value, (__m512i)low), (__m512i)high);
#elif defined(__AVX2__)
    return (VecInt)_mm256_min_epi32(_mm256_max_epi32((__m256i)value, (__m256i)low), (__m256i)high);
#else
    const VecInt under = value<low, over = value> high;
    return (under & low) | (over & high) | (~(under | over) & value);
#endif
}

INLINE void store_16_clamped(int16_t *to, const VecInt values[16 / LANES], int16_t low,
                             int16_t high)
{
#if LANES == 8
    const __m256i packed =
        _mm256_permute4x64_epi64(_mm256_packs_epi32((__m256i)values[0], (__m256i)values[1]), 0xD8);
    _mm256_storeu_si256((__m256i *)to,
                        _mm256_min_epi16(_mm256_max_epi16(packed, _mm256_set1_epi16(low)),
                                         _mm256_set1_epi16(high)));
#else
    UNROLLED (ptrdiff_t v = 0; v < 16 / LANES; v++) {
        const VecNarrow narrow =
            __builtin_convertvector(int_clamp(values[v], int_all(low), int_all(high)), VecNarrow);
        memcpy(to + v * LANES, &narrow, sizeof narrow);
    }
#endif
}

/* VecPairs has two numbers in each lane. pairs_all puts the same two in every one, and
 * pairs_multiply adds both products of each lane to `sum`. */
#if defined(__aarch64__)
typedef int16x4x2_t VecPairs;

INLINE VecPairs pairs_load(const int16_t *from)
{
    return vld2_s16(from);
}

INLINE VecPairs pairs_all(const int16_t *from)
{
    return vld2_dup_s16(from);
}

INLINE VecSum pairs_multiply(VecPairs a, VecPairs b, VecSum sum)
{
    return vmlal_s16(vmlal_s16(sum, a.val[0], b.val[0]), a.val[1], b.val[1]);
}
#else
typedef VecUnsigned VecPairs;

INLINE VecPairs pairs_load(const int16_t *from)
{
    return unsigned_load(from);
}

INLINE VecPairs pairs_all(const int16_t *from)
{
    uint32_t pair;
    memcpy(&pair, from, sizeof pair);
    return pair + (VecPairs){0};
}

INLINE VecSum pairs_multiply(VecPairs a, VecPairs b, VecSum sum)
{
#if defined(__AVX512F__)
    return (VecSum)_mm512_dpwssd_epi32((__m512i)sum, (__m512i)a, (__m512i)b);
#elif defined(__AVX2__)
    return sum + (VecSum)_mm256_madd_epi16((__m256i)a, (__m256i)b);
#elif defined(__SSE2__)
    return sum + (VecSum)_mm_madd_epi16((__m128i)a, (__m128i)b);
#else
    return sum + (VecSum)(((VecInt)a >> 16) * ((VecInt)b >> 16)) +
           (VecSum)(((VecInt)(a << 16) >> 16) * ((VecInt)(b << 16) >> 16));
#endif
}
#endif

#endif
