#include "tools/common/matrix.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

#include "core/base/basis.h"
#include "tools/common/files.h"

static void require_success(lapack_int info)
{
    if (info != 0)
        fail("training diverged: try a lower --rate");
}

float *matrix_new(int n)
{
    return g_new0(float, (size_t)n *n);
}

void matrix_copy(int n, const float *from, float *to)
{
    memcpy(to, from, (size_t)n * n * sizeof(float));
}

void matrix_multiply(int n, Product product, const float *a, const float *b, float *out)
{
    matrix_accumulate(n, product, a, b, 1, 0, out);
}

void matrix_accumulate(int n, Product product, const float *a, const float *b, float scale,
                       float keep, float *out)
{
    cblas_sgemm(CblasRowMajor, product == AT_B || product == AT_BT ? CblasTrans : CblasNoTrans,
                product == A_BT || product == AT_BT ? CblasTrans : CblasNoTrans, n, n, n, scale, a,
                n, b, n, keep, out, n);
}

void matrix_inverse_transpose(int n, const float *a, float *out)
{
    for (int i = 0; i < n; i++)
        cblas_scopy(n, a + i, n, out + (size_t)i * n, 1);
    lapack_int *const pivots = g_new(lapack_int, n);
    require_success(LAPACKE_sgetrf(LAPACK_COL_MAJOR, n, n, out, n, pivots));
    require_success(LAPACKE_sgetri(LAPACK_COL_MAJOR, n, out, n, pivots));
    g_free(pivots);
}

void matrix_eigenvectors(int n, const float *a, float *out)
{
    matrix_copy(n, a, out);
    float *const values = g_new(float, n);
    require_success(LAPACKE_ssyevd(LAPACK_ROW_MAJOR, 'V', 'U', n, out, n, values));
    g_free(values);
}

void matrix_svd(int n, const float *a, float *u, float *s, float *vt)
{
    float *const copy = matrix_new(n);
    matrix_copy(n, a, copy);
    require_success(LAPACKE_sgesdd(LAPACK_ROW_MAJOR, 'A', n, n, copy, n, s, u, n, vt, n));
    g_free(copy);
}

float *matrix_dct(int size)
{
    const int n = size * size;
    float *const dct = matrix_new(n);
    for (int j = 0; j < n; j++)
        for (int k = 0; k < n; k++)
            dct[j * n + k] = (float)(dn_dct_basis(size, j / size, k / size) *
                                     dn_dct_basis(size, j % size, k % size));
    return dct;
}
