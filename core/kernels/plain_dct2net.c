/* The twins of vector_dct2net.c. */
#include "core/kernels/kernels.h"

void dn_dct2net_analyse_plain(const DnPackedTransform *packed, const float *const *patches,
                              ptrdiff_t stride, float *coefficients)
{
    const int size = packed->size;
    for (int p = 0; p < DN_PATCH_BATCH; p++)
        for (int j = 0; j < packed->padded; j++) {
            double sum = 0;
            for (int k = 0; k < size * size; k++)
                sum += (double)patches[p][k / size * stride + k % size] *
                       packed->analysis[k * packed->padded + j];
            coefficients[p * DN_COEFFICIENTS_MAX + j] = (float)sum;
        }
}

float dn_dct2net_synthesise_plain(const DnPackedTransform *packed,
                                  const DnLearnedThresholds *thresholds, float gain,
                                  const float *coefficients, float *sum, ptrdiff_t stride)
{
    const int size = packed->size;
    const float scale =
        gain * dn_curve_at(&thresholds->curve, coefficients[0] * packed->brightness_scale);
    double patch[DN_COEFFICIENTS_MAX] = {0};
    int survivors = 0;
    for (int j = 0; j < size * size; j++) {
        if (j > 0 && coefficients[j] * coefficients[j] <= thresholds->limit[j] * scale)
            continue;
        survivors++;
        for (int k = 0; k < size * size; k++)
            patch[k] += (double)coefficients[j] *
                        packed->atoms[(j * size + k / size) * DN_ATOM_ROW + k % size];
    }
    for (int k = 0; k < size * size; k++)
        sum[k / size * stride + k % size] += (float)(patch[k] / survivors);
    return 1 / (float)survivors;
}
