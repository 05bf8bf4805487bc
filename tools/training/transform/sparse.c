#include "tools/training/transform/sparse.h"

#include <string.h>

#include "core/base/settings.h"

typedef float Row __attribute__((vector_size(ATOM_ROW * sizeof(float)), aligned(4), may_alias));
typedef float Half __attribute__((vector_size(sizeof(Row) / 2)));
typedef float Quarter __attribute__((vector_size(sizeof(Row) / 4)));

#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16") for

/* With the size as a constant, a whole patch stays in registers. */
#define WITH_CONSTANT_SIZE(function, ...)                                                          \
    (size == 5    ? function(5, __VA_ARGS__)                                                       \
     : size == 7  ? function(7, __VA_ARGS__)                                                       \
     : size == 9  ? function(9, __VA_ARGS__)                                                       \
     : size == 11 ? function(11, __VA_ARGS__)                                                      \
     : size == 13 ? function(13, __VA_ARGS__)                                                      \
                  : function(15, __VA_ARGS__))

INLINE void synthesise(int size, const float *atoms, Terms terms, float *patch, size_t stride)
{
    Row sum[DN_PATCH_MAX] = {0};
    for (int i = 0; i < terms.count; i++) {
        const Row *const atom = (const Row *)atoms + (size_t)terms.index[i] * size;
        UNROLLED (int r = 0; r < size; r++)
            sum[r] += terms.value[i] * atom[r];
    }
    UNROLLED (int r = 0; r < size; r++)
        *(Row *)(patch + r * stride) += sum[r];
}

INLINE float total(const Row *row)
{
    const Half half = __builtin_shufflevector(*row, *row, 0, 1, 2, 3, 4, 5, 6, 7) +
                      __builtin_shufflevector(*row, *row, 8, 9, 10, 11, 12, 13, 14, 15);
    const Quarter quarter = __builtin_shufflevector(half, half, 0, 1, 2, 3) +
                            __builtin_shufflevector(half, half, 4, 5, 6, 7);
    return (quarter[0] + quarter[2]) + (quarter[1] + quarter[3]);
}

INLINE void gather(int size, const float *picture, size_t stride, Terms terms, float *packed,
                   const float *restrict atom, float *restrict dots)
{
    Row sum[DN_PATCH_MAX] = {0};
    for (int i = 0; i < terms.count; i++) {
        const float *const patch = picture + terms.index[i];
        Row dot[2] = {0};
        UNROLLED (int r = 0; r < size; r++) {
            const Row pixels = *(const Row *)(patch + r * stride);
            sum[r] += terms.value[i] * pixels;
            if (atom)
                dot[r % 2] += ((const Row *)atom)[r] * pixels;
        }
        dot[0] += dot[1];
        if (atom)
            dots[i] = total(&dot[0]);
    }
    UNROLLED (int r = 0; r < size; r++) {
        const Row row = sum[r];
        memcpy(packed + (size_t)r * size, &row, size * sizeof(float));
    }
}

VECTORISED void sparse_synthesise(int size, const float *atoms, Terms terms, float *patch,
                                  size_t stride)
{
    WITH_CONSTANT_SIZE(synthesise, atoms, terms, patch, stride);
}

VECTORISED void sparse_gather(int size, const float *picture, size_t stride, Terms terms,
                              float *sum)
{
    WITH_CONSTANT_SIZE(gather, picture, stride, terms, sum, NULL, NULL);
}

VECTORISED void sparse_gather_and_dot(int size, const float *picture, size_t stride, Terms terms,
                                      float *sum, const float *atom, float *dots)
{
    WITH_CONSTANT_SIZE(gather, picture, stride, terms, sum, atom, dots);
}
