#include "core/spectrum.h"

#include "core/kernels.h"

double dn_dct_frequency(int index)
{
    const int u = index % DN_DCT, v = index / DN_DCT;
    return hypot(u, v) / (2 * DN_DCT);
}

bool dn_spectrum_is_white(const DnProfile *profile)
{
    /* White noise gives 1 here; after demosaicing, cameras give 0.2 to 0.5. */
    const double least_ratio = 0.75;
    return dn_profile_spectrum_at(profile, 0, 0.45) >=
           least_ratio * dn_profile_spectrum_at(profile, 0, 0.15);
}

typedef float Square[DN_DCT][DN_DCT];

/* out = transpose(in * basis) for rows of `size`: twice over, it is the two-dimensional DCT. */
static void transform_rows(const float *in, ptrdiff_t stride, int size, const float *basis,
                           Square out)
{
    for (int y = 0; y < size; y++) {
        float row[DN_DCT] = {0};
        for (int x = 0; x < size; x++)
            for (int u = 0; u < DN_DCT; u++)
                row[u] += in[y * stride + x] * basis[x * DN_DCT + u];
        for (int u = 0; u < size; u++)
            out[u][y] = row[u];
    }
}

/* The profile is measured on DCT coefficients, which are close to uncorrelated, so a row's variance
 * is the spectrum averaged over that row's own energy at each frequency. */
void dn_spectrum_variances(const DnProfile *profile, int channel, const DnTransform *transform,
                           float *variances)
{
    const int size = transform->size, n = size * size;
    Square basis = {{0}}, power = {{0}}, half = {{0}}, whole = {{0}};
    for (int u = 0; u < size; u++)
        for (int i = 0; i < size; i++) {
            basis[i][u] = (float)dn_dct_basis(size, u, i);
            power[i][u] =
                (float)pow(dn_profile_spectrum_at(profile, channel, hypot(u, i) / (2 * size)), 2);
        }
    for (int j = 0; j < n; j++) {
        transform_rows(transform->analysis + (ptrdiff_t)j * n, size, size, (float *)basis, half);
        transform_rows((float *)half, DN_DCT, size, (float *)basis, whole);
        double noise = 0, energy = 0;
        for (int v = 0; v < size; v++)
            for (int u = 0; u < size; u++) {
                const double square = (double)whole[v][u] * whole[v][u];
                noise += square * power[v][u];
                energy += square;
            }
        variances[j] = (float)(noise / energy);
    }
}
