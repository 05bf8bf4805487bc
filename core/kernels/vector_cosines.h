/* The orthonormal DCT of 16 vectors, lane by lane, and its inverse, in about 100 operations each.
 *
 * Odd frequencies see only the differences of mirrored samples, through a DCT-IV. Even ones see
 * only their sums, through a DCT of half the length. */
#ifndef DN_VECTOR_COSINES_H
#define DN_VECTOR_COSINES_H

#include "core/base/basis.h"
#include "core/kernels/simd.h"

_Static_assert(DN_DCT == 16, "the factorisation is for this size");

/* The square root of 2 / 16. */
#define DCT_SCALE 0.35355339F

/* cos(pi n / 32). Every use folds to a constant. */
INLINE float cosine(int n)
{
    static const float quarter[17] = {1,
                                      0.99518473F,
                                      0.98078528F,
                                      0.95694034F,
                                      0.92387953F,
                                      0.88192126F,
                                      0.83146961F,
                                      0.77301045F,
                                      0.70710678F,
                                      0.63439328F,
                                      0.55557023F,
                                      0.47139674F,
                                      0.38268343F,
                                      0.29028468F,
                                      0.19509032F,
                                      0.09801714F,
                                      0};
    const int turn = n % 64, half = turn > 32 ? 64 - turn : turn;
    return half > 16 ? -quarter[32 - half] : quarter[half];
}

typedef struct {
    Vec re, im;
} Complex;

/* Times scale * exp(-i pi n / 32), for n up to 16. */
INLINE Complex turn(Complex z, int n, float scale)
{
    const Vec c = vec_all(scale * cosine(n)), s = vec_all(scale * cosine(16 - n));
    return (Complex){vec_fma(z.im, s, z.re * c), vec_fma(-z.re, s, z.im * c)};
}

/* These are their own transposes, and so serve both ways. That of 8 is a Fourier transform of 4. */
INLINE void dct_iv_8(const Vec in[8], Vec out[8])
{
    Complex z[4];
    UNROLLED (int n = 0; n < 4; n++)
        z[n] = turn((Complex){in[2 * (ptrdiff_t)n], in[7 - 2 * n]}, 4 * n + 1, DCT_SCALE);
    const Complex a = {z[0].re + z[2].re, z[0].im + z[2].im},
                  b = {z[0].re - z[2].re, z[0].im - z[2].im};
    const Complex c = {z[1].re + z[3].re, z[1].im + z[3].im},
                  d = {z[1].re - z[3].re, z[1].im - z[3].im};
    const Complex y[4] = {
        {a.re + c.re, a.im + c.im},
        turn((Complex){b.re + d.im, b.im - d.re}, 4, 1),
        turn((Complex){a.re - c.re, a.im - c.im}, 8, 1),
        turn((Complex){b.re - d.im, b.im + d.re}, 12, 1),
    };
    UNROLLED (int k = 0; k < 4; k++) {
        out[2 * (ptrdiff_t)k] = y[k].re;
        out[7 - 2 * k] = -y[k].im;
    }
}

INLINE void dct_iv_small(int size, const Vec *in, Vec *out)
{
    UNROLLED (int k = 0; k < size; k++) {
        out[k] = in[0] * (DCT_SCALE * cosine((2 * k + 1) * 8 / size));
        UNROLLED (int n = 1; n < size; n++)
            out[k] = vec_fma(
                in[n], vec_all(DCT_SCALE * cosine((2 * n + 1) * (2 * k + 1) * 8 / size)), out[k]);
    }
}

INLINE void dct_iv(int size, const Vec *in, Vec *out)
{
    if (size == 8)
        dct_iv_8(in, out);
    else
        dct_iv_small(size, in, out);
}

/* Sample i is in[i / 4][i % 4], so that the samples may lie in a ring. */
INLINE void dct_forward(const Vec *const in[4], Vec *out, ptrdiff_t step)
{
    Vec even[DN_DCT], odd[DN_DCT / 2], result[DN_DCT / 2];
    UNROLLED (int i = 0; i < DN_DCT; i++)
        even[i] = in[i / 4][i % 4];
    UNROLLED (int level = 0; level < 4; level++) {
        const int half = DN_DCT / 2 >> level;
        UNROLLED (int i = 0; i < half; i++) {
            odd[i] = even[i] - even[2 * half - 1 - i];
            even[i] += even[2 * half - 1 - i];
        }
        dct_iv(half, odd, result);
        UNROLLED (int k = 0; k < half; k++)
            out[((2 * k + 1) << level) * step] = result[k];
    }
    out[0] = even[0] * 0.25F;
}

INLINE void dct_inverse(const Vec *in, ptrdiff_t step, Vec out[DN_DCT])
{
    out[0] = in[0] * 0.25F;
    UNROLLED (int level = 3; level >= 0; level--) {
        const int half = DN_DCT / 2 >> level;
        Vec coefficients[DN_DCT / 2], odd[DN_DCT / 2];
        UNROLLED (int k = 0; k < half; k++)
            coefficients[k] = in[((2 * k + 1) << level) * step];
        dct_iv(half, coefficients, odd);
        UNROLLED (int i = 0; i < half; i++) {
            out[2 * half - 1 - i] = out[i] - odd[i];
            out[i] += odd[i];
        }
    }
}

#endif
