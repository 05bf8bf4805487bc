#include "core/stages/refine_features.h"

#include <string.h>

#include "core/base/clones.h"
#include "core/base/filter.h"
#include "core/noise/spectrum.h"
#include "core/stages/coarse.h"

/* What is the same for the four groups of a cell. */
typedef struct {
    float slopes[DN_CHANNELS][2];
    float expected[DN_CHANNELS]; /* The logarithm of the noise that was assumed, over s. */
    float clipping[DN_CHANNELS]; /* How near R, G and B are to black, less how near to white. */
    float chroma_share, level, brightness;
} CellFeatures;

typedef struct {
    float removed[DN_CHANNELS][DN_GROUP_PIXELS], detail[DN_CHANNELS][DN_GROUP_PIXELS];
    float learned[DN_GROUP_PIXELS], first[DN_GROUP_PIXELS];
    float coarse_detail[DN_CHANNELS];
    CellFeatures cell;
    DnNoiseFeatures noise;
} Inputs;

_Static_assert(sizeof(Inputs) == DN_REFINER_INPUTS * sizeof(float), "the network's inputs");

enum {
    CELL_FEATURES = sizeof(CellFeatures) / sizeof(float),
    AROUND = 3, /* Side, in cells, of the window for s and for the coarse detail. */
};

/* s is at least this share of the measured noise. */
static const float least_scale = 0.2F;
/* Two estimates differ by about a fifth of s. */
static const float difference_gain = 4;

static float band_input(const DnProfile *profile, int first, int last, int band)
{
    double amplitude = 0, whole = 0;
    for (int c = first; c <= last; c++) {
        amplitude += profile->spectrum[c][band];
        whole += dn_profile_channel_gain(profile, c);
    }
    return dn_clamp((float)log((amplitude + 1e-6) / (whole + 1e-6)), -3, 3);
}

static DnNoiseFeatures noise_features(const DnProfile *profile, float colourfulness)
{
    static const int luma_bands[] = {2, 4, 6, 9}, chroma_bands[] = {1, 3, 6};
    DnNoiseFeatures noise = {
        .processing = (float)profile->processing,
        .smoothed_chroma = colourfulness * (float)dn_spectrum_processing(profile),
        .blotchiness = colourfulness * (float)dn_spectrum_blotchiness(profile),
        .tint = {colourfulness * (float)profile->tint[0], colourfulness * (float)profile->tint[1]},
        .correlation = {colourfulness * (float)profile->correlation[0],
                        colourfulness * (float)profile->correlation[2]},
    };
    for (size_t i = 0; i < sizeof luma_bands / sizeof *luma_bands; i++)
        noise.luma_bands[i] = band_input(profile, 0, 0, luma_bands[i]);
    for (size_t i = 0; i < sizeof chroma_bands / sizeof *chroma_bands; i++)
        noise.chroma_bands[i] = colourfulness * band_input(profile, 1, 2, chroma_bands[i]) / 2;
    return noise;
}

void dn_refine_plan(const DnAssumedNoise *noise, DnRefinePlan *plan)
{
    const DnProfile *const profile = noise->profile;
    const double sigma = profile->sigma / DN_LEVELS;
    *plan = (DnRefinePlan){.colours = noise->colours, .encoding = dn_profile_encoding(profile)};
    for (int c = 0; c < noise->colours; c++) {
        const double gain = dn_profile_channel_gain(profile, c);
        plan->strengths[c] = sigma > 0 ? (float)(noise->sigma[c] / sigma) : 0;
        for (int k = 0; k < DN_KNOTS; k++)
            plan->variances[c].knots[k] =
                (float)(pow(sigma * gain * profile->curve[c][k], 2) + 1e-12);
    }
    plan->colourfulness = noise->colours > 1 ? (float)dn_spectrum_colourfulness(profile) : 0;
    plan->noise = noise_features(profile, plan->colourfulness);
}

/* Linear for what is no stronger than the noise, and like a square root for edges. Under 8. */
static inline float compress(float x)
{
    const float limited = dn_clamp(x, -31, 31);
    return limited / sqrtf(sqrtf(1 + limited * limited / 4));
}

static float weight_of(const DnRefinePlan *plan, int channel)
{
    return channel ? plan->colourfulness : 1;
}

/* Leaves the sums of squares in `units`. */
static bool prepare_channel(const DnFeatures *f, int c, DnRect pixels, DnRect cells,
                            DnScratch scratch)
{
    const DnPlane *const removed = &f->input->removed[c];
    DnPlane *const result = dn_take_planes(&scratch, 1), *const spare = dn_take_planes(&scratch, 1);
    DnPlane *const energy = dn_take_small_planes(&scratch, 1);
    DnPlane *const small_spare = dn_take_small_planes(&scratch, 1);
    const DnRect wide = dn_grow(cells, AROUND / 2), area = dn_pixels_of(wide, DN_COARSE);
    return dn_plane_difference(&f->input->noisy[c], removed, area, result) &&
           dn_blur(result, dn_wide_gaussian, pixels, &f->smooth[c], spare) &&
           dn_coarse_reduce(result, wide, &f->means[c]) &&
           dn_box_sum(&f->means[c], -(AROUND / 2), AROUND, cells, &f->wide[c], small_spare) &&
           dn_coarse_energy(removed, wide, energy) &&
           dn_box_sum(energy, -(AROUND / 2), AROUND, cells, &f->units[c], small_spare) &&
           dn_plane_shape(&f->scales[c], cells);
}

static float *cell_features_at(const DnFeatures *f, int x, int y)
{
    return dn_at(f->cell_features, x * CELL_FEATURES, y);
}

/* Sobel's filter, as the step from one cell to the next. */
static float slope_at(const float *mean, ptrdiff_t along, ptrdiff_t beside)
{
    return (2 * (mean[along] - mean[-along]) + (mean[along + beside] - mean[beside - along]) +
            (mean[along - beside] - mean[-along - beside])) /
           8;
}

static void describe_clipping(const DnFeatures *f, int x, int y, const float scales[DN_CHANNELS],
                              float clipping[DN_CHANNELS])
{
    const DnRefinePlan *const plan = f->input->plan;
    const float luma = *dn_at(&f->means[0], x, y);
    float rgb[DN_CHANNELS] = {luma, luma, luma};
    if (plan->colours == DN_CHANNELS) {
        const float u = *dn_at(&f->means[1], x, y), v = *dn_at(&f->means[2], x, y);
        dn_opponent_to_rgb(luma - plan->encoding.tint[0] * u - plan->encoding.tint[1] * v, u, v,
                           rgb);
    }
    const float spread = 4 *
                         (scales[0] * scales[0] + scales[1] * scales[1] + scales[2] * scales[2]) /
                         (float)plan->colours;
    for (int c = 0; c < DN_CHANNELS; c++)
        clipping[c] = 2 * spread / (spread + rgb[c] * rgb[c]) -
                      2 * spread / (spread + (1 - rgb[c]) * (1 - rgb[c]));
}

/* Also turns the cell's sums of squares into its units and s. */
static void describe_cell(const DnFeatures *f, int x, int y)
{
    const DnRefinePlan *const plan = f->input->plan;
    const float to_grey = dn_brightness_scale(plan->colours);
    const float place =
        dn_map_at(f->input->map, x * DN_COARSE + DN_COARSE / 2, y * DN_COARSE + DN_COARSE / 2);
    CellFeatures cell = {.brightness = dn_clamp(*dn_at(&f->means[0], x, y) * to_grey, 0, 1)};
    float scales[DN_CHANNELS] = {0};
    for (int c = 0; c < plan->colours; c++) {
        const float variance = place * dn_curve_at(&plan->variances[c], cell.brightness);
        float *const unit = dn_at(&f->units[c], x, y);
        const float energy = *unit / (AROUND * AROUND * DN_COARSE * DN_COARSE);
        *unit = weight_of(plan, c) * sqrtf(energy);
        scales[c] = sqrtf(energy + least_scale * least_scale * variance);
        *dn_at(&f->scales[c], x, y) = scales[c];
        const float *const mean = dn_at(&f->means[c], x, y);
        const float weight = weight_of(plan, c), gain = 2 / scales[c];
        cell.slopes[c][0] = weight * compress(gain * slope_at(mean, 1, f->means[c].stride));
        cell.slopes[c][1] = weight * compress(gain * slope_at(mean, f->means[c].stride, 1));
        cell.expected[c] =
            weight * 2 * logf(dn_clamp(plan->strengths[c] * sqrtf(variance) / scales[c], 0.2F, 5));
    }
    const float chroma = plan->colourfulness * (scales[1] + scales[2]) / 2;
    cell.chroma_share = 3 * chroma / (chroma + scales[0]);
    cell.level = logf(dn_clamp(scales[0] * to_grey * DN_LEVELS / 6, 0.02F, 20)) / 2;
    describe_clipping(f, x, y, scales, cell.clipping);
    memcpy(cell_features_at(f, x, y), &cell, sizeof cell);
}

bool dn_features_prepare(const DnRefineInput *input, DnRect groups, DnScratch *scratch,
                         DnFeatures *features)
{
    *features = (DnFeatures){.input = input,
                             .smooth = dn_take_planes(scratch, DN_CHANNELS),
                             .means = dn_take_small_planes(scratch, DN_CHANNELS),
                             .wide = dn_take_small_planes(scratch, DN_CHANNELS),
                             .scales = dn_take_small_planes(scratch, DN_CHANNELS),
                             .units = dn_take_small_planes(scratch, DN_CHANNELS),
                             .cell_features = dn_take_small_planes(scratch, 1)};
    const DnRect pixels = dn_pixels_of(groups, DN_GROUP_SIDE);
    const DnRect cells = dn_cells_between(pixels, DN_COARSE);
    for (int c = 0; c < input->plan->colours; c++)
        if (!prepare_channel(features, c, pixels, cells, *scratch))
            return false;
    const DnRect rows = {cells.x * CELL_FEATURES, cells.y, cells.width * CELL_FEATURES,
                         cells.height};
    if (!dn_plane_shape(features->cell_features, rows))
        return false;
    for (int y = cells.y; y < dn_bottom(cells); y++)
        for (int x = cells.x; x < dn_right(cells); x++)
            describe_cell(features, x, y);
    return true;
}

/* Bilinear, for one row of at most DN_FEATURE_SPAN groups: a group is a quarter of the way from its
 * own cell to the next. Returns where the values start in `spare`. */
static float *at_groups(const DnPlane *cells, DnRect groups, DnGroupSpan spare)
{
    const int left = dn_floor_div(groups.x - 1, 2);
    const ptrdiff_t pairs = dn_floor_div(dn_right(groups) - 2, 2) + 1 - left;
    const float *restrict const near = dn_at(cells, left, dn_floor_div(groups.y, 2));
    const float *restrict const far = near + (groups.y & 1 ? cells->stride : -cells->stride);
    for (ptrdiff_t i = 0; i < pairs; i++) {
        const float first = 3 * near[i] + far[i], second = 3 * near[i + 1] + far[i + 1];
        spare[2 * i] = (3 * first + second) / 16;
        spare[2 * i + 1] = (first + 3 * second) / 16;
    }
    return spare + (groups.x - 1 - 2 * left);
}

/* A vector, because an array is put together in memory, and loading that whole stalls. */
typedef float Group __attribute__((vector_size(DN_GROUP_PIXELS * sizeof(float))));

static inline Group read_group(const DnPlane *plane, int x, int y)
{
    const float *const upper = dn_at(plane, x * DN_GROUP_SIDE, y * DN_GROUP_SIDE);
    const float *const lower = upper + plane->stride;
    return (Group){upper[0], upper[1], lower[0], lower[1]};
}

static inline void describe_estimate(const DnPlane *difference, int x, int y, float gain,
                                     float values[DN_GROUP_PIXELS])
{
    const Group scaled = difference_gain * gain * read_group(difference, x, y);
#pragma omp simd
    for (int p = 0; p < DN_GROUP_PIXELS; p++)
        values[p] = dn_clamp(scaled[p], -8, 8);
}

/* `wide` becomes the coarse detail, and `scales` the gains. */
static void describe_coarse(const DnPlane *smooth, DnRect groups, float weight,
                            float *restrict scales, float *restrict wide)
{
    const float *const upper = dn_at(smooth, groups.x * DN_GROUP_SIDE, groups.y * DN_GROUP_SIDE);
    const float *const lower = upper + smooth->stride;
    for (ptrdiff_t i = 0; i < groups.width; i++) {
        const float sum = (upper[2 * i] + upper[2 * i + 1]) + (lower[2 * i] + lower[2 * i + 1]);
        scales[i] = weight / scales[i];
        wide[i] = compress(2 * scales[i] *
                           (sum / DN_GROUP_PIXELS - wide[i] * (1.0F / (AROUND * AROUND))));
    }
}

static void describe_channel(const DnFeatures *f, int c, DnRect groups, Inputs *restrict inputs)
{
    DnGroupSpan spare[2];
    float *const gains = at_groups(&f->scales[c], groups, spare[0]);
    float *const coarse = at_groups(&f->wide[c], groups, spare[1]);
    describe_coarse(&f->smooth[c], groups, weight_of(f->input->plan, c), gains, coarse);
    for (int i = 0; i < groups.width; i++, inputs++) {
        const int x = groups.x + i, y = groups.y;
        const float gain = gains[i];
        const Group removed = read_group(&f->input->removed[c], x, y);
        const Group result = read_group(&f->input->noisy[c], x, y) - removed;
        const Group scaled = gain * removed;
        const Group detail = 1.5F * gain * (result - read_group(&f->smooth[c], x, y));
        memcpy(inputs->removed[c], &scaled, sizeof scaled);
        memcpy(inputs->detail[c], &detail, sizeof detail);
        inputs->coarse_detail[c] = coarse[i];
        if (c == 0) {
            describe_estimate(f->input->learned, x, y, gain, inputs->learned);
            describe_estimate(f->input->first, x, y, gain, inputs->first);
        }
    }
}

/* In a loop of its own, the roots of several groups are under way at once. */
static void compress_detail(Inputs *inputs, int count)
{
    for (int i = 0; i < count; i++) {
        float *const detail = (float *)&inputs[i].detail;
        for (int p = 0; p < DN_CHANNELS * DN_GROUP_PIXELS; p++)
            detail[p] = compress(detail[p]);
    }
}

DN_CLONED void dn_features_row(const DnFeatures *features, DnRect groups, float *values)
{
    const DnRefinePlan *const plan = features->input->plan;
    Inputs *const inputs = (Inputs *)values;
    if (plan->colours < DN_CHANNELS)
        memset(inputs, 0, groups.width * sizeof *inputs);
    for (int i = 0; i < groups.width; i += DN_FEATURE_SPAN) {
        const DnRect span = dn_feature_span(groups, i);
        for (int c = 0; c < plan->colours; c++)
            describe_channel(features, c, span, inputs + i);
        compress_detail(inputs + i, span.width);
    }
    for (int i = 0; i < groups.width; i++) {
        const int x = dn_floor_div(groups.x + i, 2), y = dn_floor_div(groups.y, 2);
        memcpy(&inputs[i].cell, cell_features_at(features, x, y), sizeof(CellFeatures));
        inputs[i].noise = plan->noise;
    }
}

DN_CLONED const float *dn_features_units(const DnFeatures *features, int channel, DnRect groups,
                                         DnGroupSpan spare)
{
    return at_groups(&features->units[channel], groups, spare);
}
