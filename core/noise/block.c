#include "core/noise/block.h"

#include <string.h>

#include "core/noise/profile.h"

/* Added to amplitudes, in 8-bit levels, so that a flat block has a logarithm. */
static const float least_amplitude = 0.02F;

typedef enum {
    SURROUND,
    FINE,
} Scale;

typedef float Coefficients[DN_CHANNELS][DN_DCT_AREA];

static int nearest_band(double frequency, int first)
{
    int band = first;
    while (band + 1 < DN_BANDS &&
           2 * frequency > dn_band_frequency(band) + dn_band_frequency(band + 1))
        band++;
    return band;
}

DnBlockTables dn_block_tables(void)
{
    DnBlockTables tables = {.kernels = dn_kernels(DN_CPU_BEST), .basis = dn_dct_basis_table()};
    const int first_fine = DN_BANDS - DN_FINE_BANDS;
    for (int i = 0; i < DN_DCT_AREA; i++) {
        const int low = nearest_band(dn_dct_frequency(i) / DN_SURROUND_REDUCTION, 0);
        const int fine =
            DN_SURROUND_BANDS + nearest_band(dn_dct_frequency(i), first_fine) - first_fine;
        /* The mean and the two plain slopes are shading, even in the quietest block. */
        const bool shading = i == 0 || i == 1 || i == DN_DCT;
        tables.bands[SURROUND][i] = shading || low >= DN_SURROUND_BANDS ? DN_BLOCK_BANDS : low;
        tables.bands[FINE][i] = shading ? DN_BLOCK_BANDS : fine;
        tables.members[tables.bands[SURROUND][i]]++;
        tables.members[tables.bands[FINE][i]]++;
    }
    return tables;
}

/* From a plane's values to the 8-bit levels of the same picture in RGB. */
static float unit_of(const DnSource *source)
{
    return DN_LEVELS * dn_brightness_scale(source->colours) / DN_ROOT_THIRD;
}

/* Leaves `shape` without the level taken off. */
static void describe_bands(const DnBlockTables *tables, Scale scale, const float *coefficients,
                           float unit, float *shape, float *sparseness)
{
    float roots[DN_DCT_AREA], squares[DN_BLOCK_BANDS + 1] = {0},
                                                       root_sums[DN_BLOCK_BANDS + 1] = {0};
    for (int i = 0; i < DN_DCT_AREA; i++)
        roots[i] = sqrtf(fabsf(coefficients[i]));
    for (int i = 0; i < DN_DCT_AREA; i++) {
        squares[tables->bands[scale][i]] += coefficients[i] * coefficients[i];
        root_sums[tables->bands[scale][i]] += roots[i];
    }
    /* The square of a Gaussian's mean root, over its deviation. */
    const float gaussian = 0.676F;
    for (int b = scale == FINE ? DN_SURROUND_BANDS : 0;
         b < (scale == FINE ? DN_BLOCK_BANDS : DN_SURROUND_BANDS); b++) {
        const float members = (float)tables->members[b], root = root_sums[b] / members;
        const float amplitude = unit * sqrtf(squares[b] / members) + least_amplitude;
        shape[b] = logf(amplitude) / 2;
        sparseness[b] = 2 * logf(amplitude / (unit * root * root / gaussian + least_amplitude));
    }
}

/* A cell that holds a hole takes the mean of the others. */
static void reduce(const DnSource *source, int channel, int left, int top, float cells[DN_DCT_AREA])
{
    enum {
        SIDE = DN_SURROUND_REDUCTION
    };
    bool holed[DN_DCT_AREA] = {false};
    float sum = 0, whole = 0;
    for (int i = 0; i < DN_DCT_AREA; i++) {
        const int x = left + i % DN_DCT * SIDE;
        cells[i] = 0;
        for (int y = top + i / DN_DCT * SIDE; y < top + (i / DN_DCT + 1) * SIDE; y++)
            for (int k = 0; k < SIDE; k++) {
                cells[i] += dn_at(&source->planes[channel], x, y)[k];
                holed[i] |= dn_flag_at(&source->holes, x, y)[k];
            }
        /* So that white noise keeps its deviation. */
        cells[i] /= SIDE;
        sum += holed[i] ? 0 : cells[i];
        whole += (float)!holed[i];
    }
    for (int i = 0; i < DN_DCT_AREA; i++)
        cells[i] = holed[i] ? sum / fmaxf(whole, 1) : cells[i];
}

static float log_ratio(float a, float b, float least)
{
    return logf((a + least) / (b + least));
}

/* Added to a sum of squares over a block. */
static float least_energy(const DnSource *source)
{
    return DN_DCT_AREA * powf(least_amplitude / unit_of(source), 2);
}

/* Of the coefficients from `first` to under `end` steps from the mean. */
static float uprightness(const float coefficients[DN_DCT_AREA], int first, int end, float least)
{
    float across = 0, down = 0;
    for (int far = first; far < end; far++)
        for (int near = 0; 2 * near < far; near++) {
            across += coefficients[near * DN_DCT + far] * coefficients[near * DN_DCT + far];
            down += coefficients[far * DN_DCT + near] * coefficients[far * DN_DCT + near];
        }
    return log_ratio(across, down, least) / 2;
}

void dn_block_surround(const DnBlockTables *tables, const DnSource *source, int x, int y,
                       DnBlock *block)
{
    *block = (DnBlock){0};
    for (int c = 0; c < DN_CHANNELS; c++) {
        float cells[DN_DCT_AREA], coefficients[DN_DCT_AREA] = {0};
        if (c < source->colours) {
            reduce(source, c, x, y, cells);
            tables->kernels.dct_patch(&tables->basis, cells, DN_DCT, coefficients);
        }
        describe_bands(tables, SURROUND, coefficients, unit_of(source), block->shape[c],
                       block->sparseness[c]);
        if (c == 0)
            block->upright[DN_OCTAVES] = uprightness(coefficients, 3, DN_DCT, least_energy(source));
    }
}

static float unshaded_share(const float squares[DN_CHANNELS], const float products[DN_CHANNELS],
                            const float colour[2], float least)
{
    const float chroma = squares[1] + squares[2];
    const float rest = chroma - 2 * (colour[0] * products[0] + colour[1] * products[2]) +
                       (colour[0] * colour[0] + colour[1] * colour[1]) * squares[0];
    return log_ratio(fmaxf(rest, 0), chroma, least + 1e-3F * squares[0]) / 2;
}

/* The block has its colour. */
static void describe_relations(const DnBlockTables *tables, Coefficients coefficients, float least,
                               DnBlock *block)
{
    float squares[DN_OCTAVES][DN_CHANNELS] = {{0}}, products[DN_OCTAVES][DN_CHANNELS] = {{0}};
    float sectors[3] = {0};
    for (int i = 0; i < DN_DCT_AREA; i++) {
        if (tables->bands[FINE][i] == DN_BLOCK_BANDS)
            continue;
        const int band = tables->bands[FINE][i] - DN_SURROUND_BANDS,
                  octave = (band > 2) + (band > 5);
        for (int c = 0; c < DN_CHANNELS; c++) {
            squares[octave][c] += coefficients[c][i] * coefficients[c][i];
            products[octave][c] += coefficients[c][i] * coefficients[(c + 1) % DN_CHANNELS][i];
        }
        const int u = i % DN_DCT, v = i / DN_DCT;
        if (octave > 0)
            sectors[u > 3 * v ? 0 : v > 3 * u ? 1 : 2] += coefficients[0][i] * coefficients[0][i];
    }
    for (int octave = 0; octave < DN_OCTAVES; octave++)
        for (int c = 0; c < DN_CHANNELS; c++)
            block->correlation[c][octave] = 2 * products[octave][c] /
                                            sqrtf(squares[octave][c] + least) /
                                            sqrtf(squares[octave][(c + 1) % DN_CHANNELS] + least);
    for (int i = 0; i < 2; i++)
        block->unshaded[i] = unshaded_share(squares[i + 1], products[i + 1], block->colour, least);
    block->direction[0] = fabsf(log_ratio(sectors[0], sectors[1], least)) / 2;
    block->direction[1] = log_ratio(sectors[0] + sectors[1], sectors[2], least) / 2;
}

/* Sets the kurtosis of a channel, and returns the patchiness. */
static float describe_differences(const DnPlane *plane, int left, int top, float least,
                                  float *kurtosis)
{
    enum {
        APART = 2,
        SIDE = DN_DCT - APART
    };
    double quarters[4] = {0}, fourth = 0;
    for (int y = 0; y < SIDE; y++) {
        const float *const row = dn_at(plane, left, top + y), *const below =
                                                                  row + APART * plane->stride;
        for (int x = 0; x < SIDE; x++) {
            const double across = row[x] - row[x + APART], down = row[x] - below[x];
            quarters[2 * (y >= SIDE / 2) + (x >= SIDE / 2)] += across * across + down * down;
            fourth += across * across * across * across + down * down * down * down;
        }
    }
    const double second = quarters[0] + quarters[1] + quarters[2] + quarters[3] + least;
    *kurtosis =
        (float)log((2 * SIDE * SIDE * fourth + 3.0 * least * least) / (3 * second * second));
    const double most = fmax(fmax(quarters[0], quarters[1]), fmax(quarters[2], quarters[3]));
    const double fewest = fmin(fmin(quarters[0], quarters[1]), fmin(quarters[2], quarters[3]));
    return log_ratio((float)most, (float)fewest, least) / 2;
}

static float skew_of(const DnPlane *luma, int left, int top, float least)
{
    enum {
        APART = 2,
        SIDE = DN_DCT - 2 * APART
    };
    double second = least, third = 0;
    for (int y = top + APART; y < top + APART + SIDE; y++) {
        const float *const row = dn_at(luma, left + APART, y);
        const ptrdiff_t down = APART * luma->stride;
        for (int x = 0; x < SIDE; x++) {
            const double peak =
                row[x] - (row[x - APART] + row[x + APART] + row[x - down] + row[x + down]) / 4;
            second += peak * peak;
            third += peak * peak * peak;
        }
    }
    return 2 * tanhf((float)(third * SIDE / (second * sqrt(second))));
}

static void count_pixels(const DnSource *source, int left, int top, DnBlock *block)
{
    const DnPlane *const luma = &source->planes[0];
    const float tolerance = least_amplitude / unit_of(source);
    int flat = 0, black = 0, white = 0;
    for (int y = 1; y < DN_DCT; y++) {
        const float *const row = dn_at(luma, left, top + y), *const above = row - luma->stride;
        const float *const pixels = dn_source_pixel(source, left, top + y);
        for (ptrdiff_t x = 1; x < DN_DCT; x++) {
            flat += fabsf(row[x] - row[x - 1] - above[x] + above[x - 1]) < tolerance;
            for (int c = 0; c < source->colours; c++) {
                black += pixels[x * source->pixel_floats + c] == 0;
                white += pixels[x * source->pixel_floats + c] == 1;
            }
        }
    }
    const float share = 2.0F / ((DN_DCT - 1) * (DN_DCT - 1));
    block->flat = share * (float)flat;
    block->black = share * (float)black / (float)source->colours;
    block->white = share * (float)white / (float)source->colours;
}

static float log_of_value(float value)
{
    return logf(dn_clamp(value, 0, 2) + 0.02F) / 2;
}

static void describe_means(const DnSource *source, Coefficients coefficients, DnBlock *block)
{
    const float unit = unit_of(source) / DN_LEVELS / DN_DCT;
    const float luma = unit * coefficients[0][0], u = unit * coefficients[1][0],
                v = unit * coefficients[2][0];
    float rgb[3];
    dn_opponent_to_rgb(luma - source->encoding.tint[0] * u - source->encoding.tint[1] * v, u, v,
                       rgb);
    block->brightness = dn_clamp(luma * DN_ROOT_THIRD, 0, 1);
    const float scaled = dn_block_shading_scale(luma);
    block->colour[0] = dn_clamp(u / scaled, -2, 2);
    block->colour[1] = dn_clamp(v / scaled, -2, 2);
    block->tint[0] = source->encoding.tint[0] - DN_U_IN_VIDEO_LUMA;
    block->tint[1] = source->encoding.tint[1] - DN_V_IN_VIDEO_LUMA;
    block->darkest_channel = log_of_value(fminf(fminf(rgb[0], rgb[1]), rgb[2]));
    block->brightest_channel = log_of_value(fmaxf(fmaxf(rgb[0], rgb[1]), rgb[2]));
}

void dn_block_describe(const DnBlockTables *tables, const DnSource *source, int x, int y,
                       DnBlock *block)
{
    const float unit = unit_of(source), least = least_energy(source);
    Coefficients coefficients = {{0}};
    for (int c = 0; c < DN_CHANNELS; c++) {
        const DnPlane *const plane = &source->planes[c];
        if (c < source->colours)
            tables->kernels.dct_patch(&tables->basis, dn_at(plane, x, y), plane->stride,
                                      coefficients[c]);
        describe_bands(tables, FINE, coefficients[c], unit, block->shape[c], block->sparseness[c]);
    }
    for (int b = DN_SURROUND_BANDS; b < DN_BLOCK_BANDS; b++)
        block->level += block->shape[0][b] / DN_FINE_BANDS;
    for (int c = 0; c < DN_CHANNELS; c++)
        for (int b = 0; b < DN_BLOCK_BANDS; b++)
            block->shape[c][b] -= block->level;
    describe_means(source, coefficients, block);
    describe_relations(tables, coefficients, least, block);
    block->patchiness = describe_differences(&source->planes[0], x, y, least, &block->kurtosis[0]);
    if (source->colours == DN_CHANNELS)
        describe_differences(&source->planes[2], x, y, least, &block->kurtosis[1]);
    block->skew = skew_of(&source->planes[0], x, y, least);
    count_pixels(source, x, y, block);
    for (int octave = 0; octave < DN_OCTAVES; octave++)
        block->upright[octave] = uprightness(coefficients[0], 2 << octave, 4 << octave, least);
    block->gradients = dn_gradients(&source->planes[0], x, y, least);
}

DnBlock dn_block_without_colour(const DnBlock *block)
{
    DnBlock grey = *block;
    for (int c = 1; c < DN_CHANNELS; c++) {
        for (int b = 0; b < DN_BLOCK_BANDS; b++) {
            grey.shape[c][b] = logf(least_amplitude) / 2 - grey.level;
            grey.sparseness[c][b] = 0;
        }
        grey.colour[c - 1] = grey.unshaded[c - 1] = grey.tint[c - 1] = 0;
    }
    memset(grey.correlation, 0, sizeof grey.correlation);
    grey.kurtosis[1] = 0;
    grey.darkest_channel = grey.brightest_channel = log_of_value(grey.brightness);
    return grey;
}
