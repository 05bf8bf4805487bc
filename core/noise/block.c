#include "core/noise/block.h"

#include "core/noise/profile.h"

/* In 8-bit levels. It gives a flat block a logarithm, and a contrast to divide by. */
static const float least_amplitude = 0.03F;

DnBlockTables dn_block_tables(void)
{
    DnBlockTables tables = {.kernels = dn_kernels(DN_CPU_BEST), .basis = dn_dct_basis_table()};
    const int first = DN_BANDS - DN_BLOCK_BANDS;
    for (int i = 0; i < DN_DCT_AREA; i++) {
        int band = first;
        while (band + 1 < DN_BANDS &&
               2 * dn_dct_frequency(i) > dn_band_frequency(band) + dn_band_frequency(band + 1))
            band++;
        /* The mean and the two slopes are shading, even in the plainest block. */
        const bool shading = i == 0 || i == 1 || i == DN_DCT;
        tables.bands[i] = (uint8_t)(shading ? DN_BLOCK_BANDS : band - first);
        tables.members[tables.bands[i]]++;
    }
    return tables;
}

static void describe_bands(const DnBlockTables *tables, float planes[DN_CHANNELS][DN_DCT_AREA],
                           float unit, DnBlock *block, float sums[DN_CHANNELS][DN_DCT_AREA])
{
    static const int octave_of[DN_BLOCK_BANDS] = {0, 0, 0, 0, 1, 1, 1, 2, 2, 2};
    float coefficients[DN_CHANNELS][DN_DCT_AREA];
    for (int c = 0; c < DN_CHANNELS; c++)
        tables->kernels.dct_patch(&tables->basis, planes[c], DN_DCT, coefficients[c]);
    for (int c = 0; c < DN_CHANNELS; c++)
        for (int i = 0; i < DN_DCT_AREA; i++)
            sums[c][i] += unit * unit * coefficients[c][i] * coefficients[c][i];
    float squares[DN_BLOCK_BANDS + 1][DN_CHANNELS] = {{0}};
    float products[DN_BLOCK_BANDS + 1][DN_CHANNELS] = {{0}};
    for (int i = 0; i < DN_DCT_AREA; i++)
        for (int c = 0; c < DN_CHANNELS; c++) {
            squares[tables->bands[i]][c] += coefficients[c][i] * coefficients[c][i];
            products[tables->bands[i]][c] +=
                coefficients[c][i] * coefficients[(c + 1) % DN_CHANNELS][i];
        }
    float power[DN_CHANNELS][DN_OCTAVES] = {{0}}, shared[DN_CHANNELS][DN_OCTAVES] = {{0}};
    for (int c = 0; c < DN_CHANNELS; c++)
        for (int b = 0; b < DN_BLOCK_BANDS; b++) {
            const float members = (float)tables->members[b];
            const float sum =
                unit * unit * squares[b][c] + members * least_amplitude * least_amplitude;
            block->bands[c][b] = logf(sum / members) / 2;
            power[c][octave_of[b]] += sum;
            shared[c][octave_of[b]] += unit * unit * products[b][c];
        }
    for (int c = 0; c < DN_CHANNELS; c++)
        for (int o = 0; o < DN_OCTAVES; o++)
            block->correlation[c][o] =
                shared[c][o] / (sqrtf(power[c][o]) * sqrtf(power[(c + 1) % DN_CHANNELS][o]));
}

/* The mean size of a step from a pixel to the next. */
static float contrast_of(const float plane[DN_DCT_AREA])
{
    float sums[DN_DCT] = {0}, sum = 0;
    for (int y = 0; y + 1 < DN_DCT; y++)
        for (int x = 0; x + 1 < DN_DCT; x++) {
            const float *const at = &plane[y * DN_DCT + x];
            sums[x] += fabsf(at[1] - at[0]) + fabsf(at[DN_DCT] - at[0]);
        }
    for (int x = 0; x < DN_DCT; x++)
        sum += sums[x];
    return sum / (2 * (DN_DCT - 1) * (DN_DCT - 1)) + least_amplitude / DN_LEVELS;
}

/* Linear well under `knee`, and a square root well over it. */
static inline int8_t companded(float x, float knee)
{
    const float steps = dn_clamp(DN_PIXEL_STEPS * x / sqrtf(fabsf(x) + knee), -127, 127);
    return (int8_t)(steps + copysignf(0.5F, steps));
}

static void describe_pixels(float planes[DN_CHANNELS][DN_DCT_AREA], DnBlock *block)
{
    const float luma_gain = 1 / contrast_of(planes[0]);
    const float chroma_gain = 2 / (contrast_of(planes[1]) + contrast_of(planes[2]));
    int8_t values[DN_PIXEL_VALUES][DN_DCT_AREA];
    for (int c = 0; c < DN_CHANNELS; c++) {
        float sum = 0;
        for (int i = 0; i < DN_DCT_AREA; i++)
            sum += planes[c][i];
        const float mean = sum / DN_DCT_AREA, gain = c ? chroma_gain : luma_gain;
        for (int i = 0; i < DN_DCT_AREA; i++)
            values[c][i] = companded(gain * (planes[c][i] - mean), 2);
        block->mean[c] = dn_clamp(mean * DN_ROOT_THIRD, -2, 2);
    }
    float detail[DN_DCT_AREA];
    for (int y = 0; y < DN_DCT; y++) {
        const float *const row = &planes[0][(ptrdiff_t)y * DN_DCT];
        const float *const above = row + (y ? -DN_DCT : DN_DCT);
        const float *const below = row + (y + 1 < DN_DCT ? DN_DCT : -DN_DCT);
        for (int x = 0; x < DN_DCT; x++)
            detail[y * DN_DCT + x] =
                row[x] -
                (above[x] + below[x] + row[abs(x - 1)] + row[x + 1 < DN_DCT ? x + 1 : x - 1]) / 4;
    }
    /* The low knee shows faint noise beside a strong edge, and that print has none. */
    for (int i = 0; i < DN_DCT_AREA; i++)
        values[DN_CHANNELS][i] = companded(2 * luma_gain * detail[i], 0.02F);
    for (int i = 0; i < DN_DCT_AREA; i++)
        for (int k = 0; k < DN_PIXEL_VALUES; k++)
            block->pixels[i / DN_DCT][i % DN_DCT][k] = values[k][i];
}

void dn_block_describe(const DnBlockTables *tables, float planes[DN_CHANNELS][DN_DCT_AREA],
                       int reduction, DnBlock *block, float power[DN_CHANNELS][DN_DCT_AREA])
{
    describe_bands(tables, planes, DN_LEVELS * (float)reduction, block, power);
    describe_pixels(planes, block);
}

float dn_block_level(const DnBlock *block)
{
    float sum = 0;
    for (int b = 0; b < DN_BLOCK_BANDS; b++)
        sum += block->bands[0][b];
    return sum / DN_BLOCK_BANDS;
}
