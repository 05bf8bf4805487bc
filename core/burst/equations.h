/* Solves the small least-squares fits of a burst. */
#ifndef DN_EQUATIONS_H
#define DN_EQUATIONS_H

#include <stddef.h>

/* `equations` has `count` rows of `count` + 1 values. Each unknown is then its row's last value
 * over that on the diagonal. The matrix is positive definite, or nearly, so no rows are swapped. */
static inline void dn_eliminate(ptrdiff_t count, double *equations)
{
    for (ptrdiff_t pivot = 0; pivot < count; pivot++) {
        const double *const pivots = equations + pivot * (count + 1);
        for (ptrdiff_t row = 0; row < count; row++) {
            double *const values = equations + row * (count + 1);
            const double factor = row == pivot ? 0 : values[pivot] / pivots[pivot];
            for (ptrdiff_t column = pivot; column <= count; column++)
                values[column] -= factor * pivots[column];
        }
    }
}

#endif
