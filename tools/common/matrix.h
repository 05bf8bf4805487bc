/* Square row-major matrices of side n, on BLAS and LAPACK. */
#ifndef TOOLS_MATRIX_H
#define TOOLS_MATRIX_H

typedef enum {
    A_B,   /* a * b */
    AT_B,  /* transpose(a) * b */
    A_BT,  /* a * transpose(b) */
    AT_BT, /* transpose(a) * transpose(b) */
} Product;

/* Zeroed; release with g_free(). */
float *matrix_new(int n);
void matrix_copy(int n, const float *from, float *to);

void matrix_multiply(int n, Product product, const float *a, const float *b, float *out);
/* out = keep * out + scale * product */
void matrix_accumulate(int n, Product product, const float *a, const float *b, float scale,
                       float keep, float *out);

void matrix_inverse_transpose(int n, const float *a, float *out);
/* The eigenvectors of a symmetric matrix, as columns, by rising eigenvalue. */
void matrix_eigenvectors(int n, const float *a, float *out);
/* a = u * diag(s) * vt */
void matrix_svd(int n, const float *a, float *u, float *s, float *vt);

/* The two-dimensional DCT of a patch of side `size`, one basis vector in each row. */
float *matrix_dct(int size);

#endif
