/* The basis of the sliding DCT. */
#ifndef DN_BASIS_H
#define DN_BASIS_H

#include "core/base/maths.h"

enum {
    DN_DCT = 16, /* Side of the DCT's patch. */
    DN_DCT_AREA = DN_DCT * DN_DCT,
};

typedef struct {
    float by_frequency[DN_DCT][DN_DCT];
    float by_sample[DN_DCT][DN_DCT];
} DnDctBasis;

/* Sample x of frequency u in the orthonormal DCT-II. */
static inline double dn_dct_basis(int size, int u, int x)
{
    return sqrt((u ? 2.0 : 1.0) / size) * cos((2 * x + 1) * u * DN_PI / (2 * size));
}

static inline DnDctBasis dn_dct_basis_table(void)
{
    DnDctBasis basis;
    for (int u = 0; u < DN_DCT; u++)
        for (int x = 0; x < DN_DCT; x++)
            basis.by_frequency[u][x] = basis.by_sample[x][u] = (float)dn_dct_basis(DN_DCT, u, x);
    return basis;
}

/* In cycles per pixel, for an index into a patch's coefficients. */
static inline double dn_dct_frequency(int index)
{
    const int u = index % DN_DCT, v = index / DN_DCT;
    return hypot(u, v) / (2 * DN_DCT);
}

#endif
