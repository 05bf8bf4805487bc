#include "core/stages/refine.h"

#include <string.h>

#include "core/base/filter.h"
#include "core/stages/coarse.h"

/* What is the same for the four groups of a cell of DN_COARSE pixels. */
typedef struct {
    float coarse_detail[DN_CHANNELS];
    float expected[DN_CHANNELS]; /* The logarithm of the noise that was assumed, over s. */
    float chroma_share, level, brightness;
} Conditions;

typedef struct {
    float removed[DN_CHANNELS][DN_GROUP_PIXELS], detail[DN_CHANNELS][DN_GROUP_PIXELS];
    Conditions conditions;
    float spectrum[DN_SPECTRUM_INPUTS];
} Inputs;

_Static_assert(sizeof(Inputs) == DN_REFINER_INPUTS * sizeof(float), "the network's inputs");

enum {
    CONDITIONS = sizeof(Conditions) / sizeof(float),
    AROUND = 3, /* Side, in cells, of the window for s and for the coarse detail. */
};

/* s is at least this share of the measured noise. */
static const float least_scale = 0.2F;

typedef struct {
    const DnRefineInput *input;
    DnPlane *smooth;                /* The hybrid's result, blurred. */
    DnPlane *scales, *means, *wide; /* For each cell: s, the result, and the result around it. */
    DnPlane *units;      /* s without its floor: where nothing was removed, nothing is added. */
    DnPlane *conditions; /* Its rows hold a Conditions for each cell. */
    DnPlane *correction;
} RefinerState;

static float band_input(const DnProfile *profile, int first, int last, int band)
{
    double amplitude = 0, whole = 0;
    for (int c = first; c <= last; c++) {
        amplitude += profile->spectrum[c][band];
        whole += dn_profile_channel_gain(profile, c);
    }
    return dn_clamp((float)log((amplitude + 1e-6) / (whole + 1e-6)), -3, 3);
}

void dn_refine_plan(const DnAssumedNoise *noise, DnRefinePlan *plan)
{
    const DnProfile *const profile = noise->profile;
    const double sigma = profile->sigma / DN_LEVELS;
    *plan = (DnRefinePlan){.colours = noise->colours};
    double gains[DN_CHANNELS] = {0};
    for (int c = 0; c < noise->colours; c++) {
        gains[c] = dn_profile_channel_gain(profile, c);
        plan->strengths[c] = sigma > 0 ? (float)(noise->sigma[c] / sigma) : 0;
        for (int k = 0; k < DN_KNOTS; k++)
            plan->variances[c].knots[k] =
                (float)(pow(sigma * gains[c] * profile->curve[c][k], 2) + 1e-12);
    }
    const double chroma = pow(gains[1] + gains[2], 2) * (plan->strengths[1] > 0);
    plan->colourfulness = (float)(chroma / (chroma + 0.02 * gains[0] * gains[0] + 1e-12));
    static const int luma_bands[] = {2, 6, 9}, chroma_bands[] = {1, 3, 6};
    for (int i = 0; i < 3; i++) {
        plan->spectrum[i] = band_input(profile, 0, 0, luma_bands[i]);
        plan->spectrum[3 + i] =
            plan->colourfulness * band_input(profile, 1, 2, chroma_bands[i]) / 2;
    }
    plan->spectrum[6] = (float)profile->processing;
}

/* Linear for what is no stronger than the noise, and like a square root for edges. */
static inline float compress(float x)
{
    const float limited = dn_clamp(x, -64, 64);
    return limited / sqrtf(1 + fabsf(limited));
}

static bool channel_features(const RefinerState *r, int c, DnRect pixels, DnRect cells,
                             DnScratch scratch)
{
    const DnPlane *const removed = &r->input->removed[c];
    DnPlane *const result = dn_take_planes(&scratch, 1), *const spare = dn_take_planes(&scratch, 1);
    DnPlane *const energy = dn_take_small_planes(&scratch, 1);
    DnPlane *const small_spare = dn_take_small_planes(&scratch, 1);
    const DnRect wide = dn_grow(cells, AROUND / 2), area = dn_pixels_of(wide, DN_COARSE);
    return dn_plane_difference(&r->input->noisy[c], removed, area, result) &&
           dn_blur(result, dn_wide_gaussian, pixels, &r->smooth[c], spare) &&
           dn_coarse_reduce(result, wide, &r->means[c]) &&
           dn_box_sum(&r->means[c], -(AROUND / 2), AROUND, cells, &r->wide[c], small_spare) &&
           dn_coarse_energy(removed, wide, energy) &&
           dn_box_sum(energy, -(AROUND / 2), AROUND, cells, &r->units[c], small_spare) &&
           dn_plane_shape(&r->scales[c], cells);
}

static float *conditions_at(const RefinerState *r, int x, int y)
{
    return dn_at(r->conditions, x * CONDITIONS, y);
}

/* Also turns the cell's energies into its units and s. */
static void cell_features(const RefinerState *r, int x, int y)
{
    const DnRefinePlan *const plan = r->input->plan;
    const float to_grey = dn_brightness_scale(plan->colours);
    const float place =
        dn_map_at(r->input->map, x * DN_COARSE + DN_COARSE / 2, y * DN_COARSE + DN_COARSE / 2);
    Conditions cell = {.brightness = dn_clamp(*dn_at(&r->means[0], x, y) * to_grey, 0, 1)};
    float scales[DN_CHANNELS] = {0};
    for (int c = 0; c < plan->colours; c++) {
        const float variance = place * dn_curve_at(&plan->variances[c], cell.brightness);
        float *const scale = dn_at(&r->scales[c], x, y), *const unit = dn_at(&r->units[c], x, y);
        const float energy = *unit / (AROUND * AROUND * DN_COARSE * DN_COARSE);
        *unit = sqrtf(energy);
        *scale = scales[c] = sqrtf(energy + least_scale * least_scale * variance);
        const float weight = c ? plan->colourfulness : 1;
        const float detail =
            *dn_at(&r->means[c], x, y) - *dn_at(&r->wide[c], x, y) / (AROUND * AROUND);
        cell.coarse_detail[c] = weight * compress(2 * detail / *scale);
        cell.expected[c] =
            weight * 2 * logf(dn_clamp(plan->strengths[c] * sqrtf(variance) / *scale, 0.2F, 5));
    }
    const float chroma = plan->colourfulness * (scales[1] + scales[2]) / 2;
    cell.chroma_share = 3 * chroma / (chroma + scales[0]);
    cell.level = logf(dn_clamp(scales[0] * to_grey * DN_LEVELS / 6, 0.02F, 20)) / 2;
    memcpy(conditions_at(r, x, y), &cell, sizeof cell);
}

static RefinerState new_state(const DnRefineInput *input, DnPlane *correction, DnScratch *scratch)
{
    return (RefinerState){.input = input,
                          .smooth = dn_take_planes(scratch, DN_CHANNELS),
                          .scales = dn_take_small_planes(scratch, DN_CHANNELS),
                          .means = dn_take_small_planes(scratch, DN_CHANNELS),
                          .wide = dn_take_small_planes(scratch, DN_CHANNELS),
                          .units = dn_take_small_planes(scratch, DN_CHANNELS),
                          .conditions = dn_take_small_planes(scratch, 1),
                          .correction = correction};
}

static bool prepare_features(const RefinerState *r, DnRect groups, DnScratch scratch)
{
    const DnRect pixels = dn_pixels_of(groups, DN_GROUP_SIDE),
                 cells = dn_cells_between(pixels, DN_COARSE);
    for (int c = 0; c < r->input->plan->colours; c++)
        if (!channel_features(r, c, pixels, cells, scratch))
            return false;
    if (!dn_plane_shape(r->conditions, (DnRect){cells.x * CONDITIONS, cells.y,
                                                cells.width * CONDITIONS, cells.height}))
        return false;
    for (int y = cells.y; y < dn_bottom(cells); y++)
        for (int x = cells.x; x < dn_right(cells); x++)
            cell_features(r, x, y);
    return true;
}

/* Bilinear: a group is a quarter of the way from its own cell to the next. */
static inline float scale_at(const DnPlane *scales, int x, int y)
{
    const float *const own = dn_at(scales, dn_floor_div(x, 2), dn_floor_div(y, 2));
    const ptrdiff_t across = x & 1 ? 1 : -1, down = y & 1 ? scales->stride : -scales->stride;
    return (9 * own[0] + 3 * (own[across] + own[down]) + own[across + down]) / 16;
}

static void describe_channel(const RefinerState *r, int c, DnRect groups, Inputs *inputs)
{
    const float weight = c ? r->input->plan->colourfulness : 1;
    const DnPlane *const planes[] = {&r->input->noisy[c], &r->input->removed[c], &r->smooth[c]};
    const float *corners[3];
    for (int k = 0; k < 3; k++)
        corners[k] = dn_at(planes[k], groups.x * DN_GROUP_SIDE, groups.y * DN_GROUP_SIDE);
    for (ptrdiff_t i = 0; i < groups.width; i++) {
        const float gain = weight / scale_at(&r->scales[c], groups.x + (int)i, groups.y);
        float group[3][DN_GROUP_PIXELS];
        for (int k = 0; k < 3; k++) {
            memcpy(group[k], corners[k] + i * DN_GROUP_SIDE, DN_GROUP_SIDE * sizeof(float));
            memcpy(group[k] + DN_GROUP_SIDE, corners[k] + i * DN_GROUP_SIDE + planes[k]->stride,
                   DN_GROUP_SIDE * sizeof(float));
        }
#pragma omp simd
        for (int p = 0; p < DN_GROUP_PIXELS; p++) {
            inputs[i].removed[c][p] = gain * group[1][p];
            inputs[i].detail[c][p] = compress(2 * gain * (group[0][p] - group[1][p] - group[2][p]));
        }
    }
}

static void describe_row(void *user, DnRect groups, float *values)
{
    const RefinerState *const r = user;
    const DnRefinePlan *const plan = r->input->plan;
    Inputs *const inputs = (Inputs *)values;
    if (plan->colours < DN_CHANNELS)
        memset(inputs, 0, groups.width * sizeof *inputs);
    for (int c = 0; c < plan->colours; c++)
        describe_channel(r, c, groups, inputs);
    for (int i = 0; i < groups.width; i++) {
        memcpy(&inputs[i].conditions,
               conditions_at(r, dn_floor_div(groups.x + i, 2), dn_floor_div(groups.y, 2)),
               sizeof(Conditions));
        memcpy(inputs[i].spectrum, plan->spectrum, sizeof plan->spectrum);
    }
}

static float output_scale(const RefinerState *r, int c, int x, int y)
{
    return (c ? r->input->plan->colourfulness : 1) * scale_at(&r->units[c], x, y);
}

static void collect_row(void *user, DnRect groups, const float *values)
{
    const RefinerState *const r = user;
    for (ptrdiff_t c = 0; c < r->input->plan->colours; c++) {
        float *const corner =
            dn_at(&r->correction[c], groups.x * DN_GROUP_SIDE, groups.y * DN_GROUP_SIDE);
        for (ptrdiff_t i = 0; i < groups.width; i++) {
            const float scale = output_scale(r, (int)c, groups.x + (int)i, groups.y);
            const float *const group = values + i * DN_REFINER_OUTPUTS + c * DN_GROUP_PIXELS;
            for (int p = 0; p < DN_GROUP_PIXELS; p++)
                corner[p / DN_GROUP_SIDE * r->correction[c].stride + i * DN_GROUP_SIDE +
                       p % DN_GROUP_SIDE] = scale * group[p];
        }
    }
}

DnStatus dn_refine(const DnRefineInput *input, DnRect rect, DnPlane *correction, DnScratch scratch)
{
    const DnRect groups = dn_cells_under(rect, DN_GROUP_SIDE);
    RefinerState state = new_state(input, correction, &scratch);
    bool allocated = prepare_features(&state, dn_refiner_field(groups), scratch);
    for (int c = 0; c < input->plan->colours; c++)
        allocated =
            allocated && dn_plane_shape(&correction[c], dn_pixels_of(groups, DN_GROUP_SIDE));

    return allocated
               ? dn_refiner_run(groups, (DnRefinerEnds){describe_row, collect_row, &state}, scratch)
               : DN_ERROR_MEMORY;
}

bool dn_refine_describe(const DnRefineInput *input, DnRect groups, float *values, float *scales,
                        DnScratch scratch)
{
    RefinerState state = new_state(input, NULL, &scratch);
    if (!prepare_features(&state, groups, scratch))
        return false;
    for (int y = groups.y; y < dn_bottom(groups); y++) {
        describe_row(&state, (DnRect){groups.x, y, groups.width, 1}, values);
        values += (ptrdiff_t)groups.width * DN_REFINER_INPUTS;
        for (int x = groups.x; x < dn_right(groups); x++)
            for (int c = 0; c < DN_CHANNELS; c++)
                *scales++ = c < input->plan->colours ? output_scale(&state, c, x, y) : 0;
    }
    return true;
}
