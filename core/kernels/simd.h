/* A vector of floats, as wide as the instruction set that the including file is compiled for. */
#ifndef DN_SIMD_H
#define DN_SIMD_H

#include <stddef.h>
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
/* Inlined into a long loop, a routine has its constants hoisted, and then spilled. */
#define APART static __attribute__((noinline))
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

/* Of numbers, not of NaN. */
INLINE Vec vec_sqrt(Vec value)
{
#if defined(__AVX512F__)
    return _mm512_sqrt_ps(value);
#elif defined(__AVX2__)
    return _mm256_sqrt_ps(value);
#elif defined(__SSE2__)
    return _mm_sqrt_ps(value);
#else
    for (int lane = 0; lane < LANES; lane++)
        value[lane] = sqrtf(value[lane]);
    return value;
#endif
}

INLINE Vec vec_max(Vec a, Vec b)
{
#if defined(__AVX512F__)
    return _mm512_max_ps(a, b);
#elif defined(__AVX2__)
    return _mm256_max_ps(a, b);
#elif defined(__SSE2__)
    return _mm_max_ps(a, b);
#else
    const VecMask greater = a > b;
    return (Vec)((greater & (VecMask)a) | (~greater & (VecMask)b));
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

/* EACH_LANE(f, n) is f(0, n), f(1, n) and so on. */
#define FOUR_LANES(f, n, i) f((i), n), f((i) + 1, n), f((i) + 2, n), f((i) + 3, n)
#if LANES == 16
#define EACH_LANE(f, n)                                                                            \
    FOUR_LANES(f, n, 0), FOUR_LANES(f, n, 4), FOUR_LANES(f, n, 8), FOUR_LANES(f, n, 12)
#elif LANES == 8
#define EACH_LANE(f, n) FOUR_LANES(f, n, 0), FOUR_LANES(f, n, 4)
#else
#define EACH_LANE(f, n) FOUR_LANES(f, n, 0)
#endif

/* Shuffles of two vectors that are one instruction each: within groups of four lanes, and of whole
 * groups. */
#define ZIP(i, high) ((i) / 4 * 4 + (high) * 2 + (i) % 4 / 2 + (i) % 2 * LANES)
#define ZIP_PAIRS(i, high) ((i) / 4 * 4 + (high) * 2 + (i) % 2 + (i) % 4 / 2 * LANES)
#define FIRST_GROUPS(i, side) ((i) & (side) ? (i) - (side) + LANES : (i))
#define SECOND_GROUPS(i, side) ((i) & (side) ? (i) + LANES : (i) + (side))
#define SHUFFLE(a, b, f, n) __builtin_shufflevector(a, b, EACH_LANE(f, n))
#define SWAP_GROUPS(rows, side)                                                                    \
    UNROLLED (int i = 0; i < LANES; i++)                                                           \
        if (!(i & (side))) {                                                                       \
            const Vec first = SHUFFLE((rows)[i], (rows)[i + (side)], FIRST_GROUPS, side);          \
            (rows)[i + (side)] = SHUFFLE((rows)[i], (rows)[i + (side)], SECOND_GROUPS, side);      \
            (rows)[i] = first;                                                                     \
        }

INLINE void vec_transpose(Vec rows[LANES])
{
    UNROLLED (int first = 0; first < LANES; first += 4) {
        Vec *const r = rows + first;
        const Vec a = SHUFFLE(r[0], r[1], ZIP, 0), b = SHUFFLE(r[0], r[1], ZIP, 1);
        const Vec c = SHUFFLE(r[2], r[3], ZIP, 0), d = SHUFFLE(r[2], r[3], ZIP, 1);
        r[0] = SHUFFLE(a, c, ZIP_PAIRS, 0);
        r[1] = SHUFFLE(a, c, ZIP_PAIRS, 1);
        r[2] = SHUFFLE(b, d, ZIP_PAIRS, 0);
        r[3] = SHUFFLE(b, d, ZIP_PAIRS, 1);
    }
#if LANES >= 8
    SWAP_GROUPS(rows, 4)
#endif
#if LANES >= 16
    SWAP_GROUPS(rows, 8)
#endif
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
