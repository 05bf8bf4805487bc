/* One patch of a burst: moved by a fraction of a pixel, and merged frequency by frequency. */
#include <string.h>

#include "core/kernels/kernels.h"
#include "core/kernels/vector_cosines.h"

enum {
    PARTS = DN_DCT / LANES,
};

typedef Vec Patch[PARTS][DN_DCT]; /* Each part's columns, row by row. */

void DN_KERNEL(dn_shift_patch)(const DnShiftTaps *taps, const float *in, ptrdiff_t stride,
                               float *out)
{
    for (ptrdiff_t part = 0; part < PARTS; part++) {
        Vec rows[DN_DCT + DN_SHIFT_TAPS - 1];
        for (ptrdiff_t y = 0; y < DN_DCT + DN_SHIFT_TAPS - 1; y++) {
            const float *const row = in + y * stride + part * LANES;
            rows[y] = vec_load(row) * taps->across[0];
            UNROLLED (int i = 1; i < DN_SHIFT_TAPS; i++)
                rows[y] = vec_fma(vec_load(row + i), vec_all(taps->across[i]), rows[y]);
        }
        for (ptrdiff_t y = 0; y < DN_DCT; y++) {
            Vec sum = rows[y] * taps->down[0];
            UNROLLED (int i = 1; i < DN_SHIFT_TAPS; i++)
                sum = vec_fma(rows[y + i], vec_all(taps->down[i]), sum);
            vec_store(out + y * DN_DCT + part * LANES, sum);
        }
    }
}

INLINE void load_patch(const float *values, Patch patch)
{
    for (ptrdiff_t part = 0; part < PARTS; part++)
        UNROLLED (ptrdiff_t y = 0; y < DN_DCT; y++)
            patch[part][y] = vec_load(values + y * DN_DCT + part * LANES);
}

/* Transforms each column, and transposes. */
INLINE void transform_columns(Patch in, bool inverse, Patch out)
{
    for (ptrdiff_t part = 0; part < PARTS; part++) {
        Vec column[DN_DCT];
        if (inverse)
            dct_inverse(in[part], 1, column);
        else
            dct_forward((const Vec *const[]){in[part], in[part] + 4, in[part] + 8, in[part] + 12},
                        column, 1);
        UNROLLED (ptrdiff_t block = 0; block < PARTS; block++) {
            vec_transpose(column + block * LANES);
            memcpy(out[block] + part * LANES, column + block * LANES, LANES * sizeof(Vec));
        }
    }
}

APART void transform(Patch patch)
{
    Patch between;
    transform_columns(patch, false, between);
    transform_columns(between, false, patch);
}

/* With a border, which repeats the outermost frequencies. */
typedef float Energies[DN_DCT + 2][2 * DN_DCT];

/* Of the luma, or the mean of the two chromas. Returns its mean over the frequencies. */
INLINE float find_energies(const DnMergedPatch *job, Patch *spectra, int first, int count,
                           Energies energies)
{
    Vec total = {0};
    for (ptrdiff_t y = 0; y < DN_DCT; y++) {
        float *const row = energies[y + 1] + 1;
        UNROLLED (ptrdiff_t part = 0; part < PARTS; part++) {
            Vec sum = {0};
            for (int c = first; c < first + count; c++)
                sum = vec_fma(spectra[c][part][y] * spectra[c][part][y] *
                                  (job->gains[c] / (float)count),
                              vec_load(job->precision[c] + y * DN_DCT + part * LANES), sum);
            if (y == 0 && part == 0)
                sum[0] = 1;
            vec_store(row + part * LANES, sum);
            total += sum;
        }
        row[-1] = row[0];
        row[DN_DCT] = row[DN_DCT - 1];
    }
    memcpy(energies[0], energies[1], (DN_DCT + 2) * sizeof(float));
    memcpy(energies[DN_DCT + 1], energies[DN_DCT], (DN_DCT + 2) * sizeof(float));
    return vec_sum(total) / DN_DCT_AREA;
}

/* Raises each to the mean of the 3 by 3 energies around it, if that is more. */
INLINE void raise_to_nearby(Energies energies, Patch nearby)
{
    for (ptrdiff_t part = 0; part < PARTS; part++) {
        Vec rows[DN_DCT + 2];
        for (ptrdiff_t y = 0; y < DN_DCT + 2; y++) {
            const float *const row = energies[y] + part * LANES;
            rows[y] = vec_load(row) + vec_load(row + 1) + vec_load(row + 2);
        }
        for (ptrdiff_t y = 0; y < DN_DCT; y++)
            nearby[part][y] =
                vec_max(nearby[part][y], (rows[y] + rows[y + 1] + rows[y + 2]) * (1.0F / 9));
    }
}

/* A tile's sums do not fit the cache, so a patch's are fetched while it is transformed. */
INLINE void prefetch_sums(const DnMergedPatch *job, ptrdiff_t index)
{
    for (ptrdiff_t y = 0; y < DN_DCT; y++)
        __builtin_prefetch(job->sums + index * DN_DCT_AREA + y * DN_DCT);
}

float DN_KERNEL(dn_merge_patch)(const DnMergedPatch *job)
{
    Patch spectra[DN_CHANNELS], nearby;
    float means[DN_CHANNELS] = {0};
    for (int c = 0; c < job->channels; c++) {
        prefetch_sums(job, c + 1);
        load_patch(job->differences[c], spectra[c]);
        transform(spectra[c]);
        means[c] = spectra[c][0][0][0];
    }
    prefetch_sums(job, 0);
    Energies energies = {{0}};
    memset(nearby, 0, sizeof nearby);
    float whole = find_energies(job, spectra, 0, 1, energies);
    raise_to_nearby(energies, nearby);
    if (job->channels == DN_CHANNELS) {
        whole = fmaxf(whole, find_energies(job, spectra, 1, 2, energies));
        raise_to_nearby(energies, nearby);
    }
    nearby[0][0][0] = dn_merge_mean_energy(job, means);

    const Vec common = vec_all(1 + dn_merge_patch_distrust(job, means, whole));
    Vec total = {0};
    for (ptrdiff_t y = 0; y < DN_DCT; y++)
        UNROLLED (ptrdiff_t part = 0; part < PARTS; part++) {
            const ptrdiff_t at = y * DN_DCT + part * LANES;
            const Vec excess = vec_max(nearby[part][y] - DN_FREQUENCY_TOLERANCE, (Vec){0});
            const Vec weight =
                vec_load(job->trust + at) / vec_fma(excess, vec_all(DN_FREQUENCY_DISTRUST), common);
            total += weight;
            vec_store(job->sums + at,
                      vec_fma(weight, vec_all(job->share), vec_load(job->sums + at)));
            for (ptrdiff_t c = 0; c < job->channels; c++) {
                float *const sum = job->sums + (c + 1) * DN_DCT_AREA + at;
                vec_store(sum, vec_fma(weight, spectra[c][part][y], vec_load(sum)));
            }
        }
    return job->share * vec_sum(total) / DN_DCT_AREA;
}

void DN_KERNEL(dn_finish_patch)(const float *weights, const float *sums, float *out)
{
    Patch patch, between, counts;
    load_patch(sums, patch);
    load_patch(weights, counts);
    for (ptrdiff_t part = 0; part < PARTS; part++)
        for (ptrdiff_t y = 0; y < DN_DCT; y++)
            patch[part][y] /= 1 + counts[part][y];
    transform_columns(patch, true, between);
    transform_columns(between, true, patch);
    for (ptrdiff_t part = 0; part < PARTS; part++)
        for (ptrdiff_t y = 0; y < DN_DCT; y++)
            vec_store(out + y * DN_DCT + part * LANES, patch[part][y]);
}
