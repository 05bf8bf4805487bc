/* The twin of vector_merge.c. */
#include "core/kernels/kernels.h"

void dn_shift_patch_plain(const DnShiftTaps *taps, const float *in, ptrdiff_t stride, float *out)
{
    for (int i = 0; i < DN_DCT_AREA; i++) {
        double sum = 0;
        for (int y = 0; y < DN_SHIFT_TAPS; y++)
            for (int x = 0; x < DN_SHIFT_TAPS; x++)
                sum += (double)taps->down[y] * taps->across[x] *
                       in[(i / DN_DCT + y) * stride + i % DN_DCT + x];
        out[i] = (float)sum;
    }
}

/* The mean of the 3 by 3 frequencies around one. */
static double mean_around(const double energies[DN_DCT_AREA], int i)
{
    double sum = 0;
    for (int v = i / DN_DCT - 1; v <= i / DN_DCT + 1; v++)
        for (int u = i % DN_DCT - 1; u <= i % DN_DCT + 1; u++)
            sum += energies[dn_min(dn_max(v, 0), DN_DCT - 1) * DN_DCT +
                            dn_min(dn_max(u, 0), DN_DCT - 1)];
    return sum / 9;
}

float dn_merge_patch_plain(const DnMergedPatch *job)
{
    const DnDctBasis basis = dn_dct_basis_table();
    float spectra[DN_CHANNELS][DN_DCT_AREA], means[DN_CHANNELS] = {0};
    double energies[2][DN_DCT_AREA] = {{0}}, wholes[2] = {0}, total = 0;
    for (int c = 0; c < job->channels; c++) {
        dn_dct_patch_plain(&basis, job->differences[c], DN_DCT, spectra[c]);
        means[c] = spectra[c][0];
        for (int i = 0; i < DN_DCT_AREA; i++) {
            const double energy =
                i ? pow(spectra[c][i], 2) * job->gains[c] * job->precision[c][i] : 1;
            energies[c > 0][i] += c ? energy / 2 : energy;
            wholes[c > 0] += (c ? energy / 2 : energy) / DN_DCT_AREA;
        }
    }
    for (int i = 0; i < DN_DCT_AREA; i++) {
        const double nearby = i ? fmax(mean_around(energies[0], i), mean_around(energies[1], i))
                                : dn_merge_mean_energy(job, means);
        const double weight =
            job->trust[i] /
            (1 + DN_FREQUENCY_DISTRUST * fmax(nearby - DN_FREQUENCY_TOLERANCE, 0) +
             dn_merge_patch_distrust(job, means, (float)fmax(wholes[0], wholes[1])));
        total += job->share * weight;
        job->sums[i] += (float)(job->share * weight);
        for (int c = 0; c < job->channels; c++)
            job->sums[(c + 1) * DN_DCT_AREA + i] += (float)(weight * spectra[c][i]);
    }
    return (float)(total / DN_DCT_AREA);
}

void dn_finish_patch_plain(const float *weights, const float *sums, float *out)
{
    const DnDctBasis basis = dn_dct_basis_table();
    for (int p = 0; p < DN_DCT_AREA; p++) {
        double value = 0;
        for (int i = 0; i < DN_DCT_AREA; i++)
            value += (double)sums[i] / (1 + weights[i]) *
                     basis.by_frequency[i / DN_DCT][p / DN_DCT] *
                     basis.by_frequency[i % DN_DCT][p % DN_DCT];
        out[p] = (float)value;
    }
}
