#include "core/noise/estimator.h"

#include <string.h>

#include "core/models/bundled.h"
#include "core/models/inference.h"

enum {
    ROUNDS = 3,
    CODE = 48,  /* What the convolutional network makes of a block's pixels. */
    STATE = 64, /* What a block, or the picture, carries from round to round. */
    BLOCKS_IN_TRAINING = 256,
    GROUPS = DN_DCT / 2, /* The network takes pixels 2 by 2. So many groups span a block. */
    GROUP_VALUES = 2 * 2 * DN_PIXEL_VALUES,
};

/* The ways in which the blocks are weighted and averaged. */
typedef enum {
    FOR_LUMA_SPECTRUM,
    FOR_CHROMA_SPECTRUM,
    FOR_CURVES,
    HEADS,
} Head;

/* The networks' inputs and outputs. Logarithms of amplitudes go in halved. */
typedef struct {
    float code[CODE];
    float level, shape[DN_CHANNELS][DN_BLOCK_BANDS];
    float correlation[DN_CHANNELS][DN_OCTAVES], mean[DN_CHANNELS];
} Features;

typedef struct {
    Features own, square;
    float tint[2]; /* Of the sampling, less video luma's. */
} Description;

typedef struct {
    float own[STATE], square[STATE], picture[STATE];
    float residual[DN_CHANNELS][DN_BANDS]; /* Each band, less the last fit. */
} BlockInput;

typedef struct {
    float change[STATE];
    float logits[HEADS], levels[DN_CHANNELS], map_logit;
} BlockOutput;

typedef struct {
    float states[HEADS][STATE], shape[DN_CHANNELS][DN_BANDS]; /* Weighted means of the blocks. */
    float picture[STATE];
    float fewness;
} PictureInput;

typedef struct {
    float state[STATE];
    float offset[DN_CHANNELS][DN_BANDS], gain[DN_CHANNELS][DN_BANDS]; /* On the mean shape. */
    float prior[DN_CHANNELS][DN_KNOTS], prior_logit;
    float tint[2], correlation[DN_CHANNELS], processing_logit, risk_logit, counted_logit;
    float noisy; /* Well under -1, the picture has no noise at all. */
} PictureOutput;

typedef float SquareStates[DN_SQUARE_BLOCKS][STATE];

typedef struct {
    const DnSampling *sampling;
    DnScratch scratch;
    SquareStates *states;
    DnSquareEstimate *blocks;
    float picture[STATE];
    DnEstimate *estimate;
} Estimator;

static DnStatus apply(const Estimator *estimator, DnGraphName name, int count, DnVectors vectors)
{
    const DnGraph *graph;
    const DnStatus status = dn_bundled_graph(name, &graph);
    return status == DN_OK ? dn_infer_each(graph, count, vectors, estimator->scratch) : status;
}

/* The blocks of a square lie side by side for the network, with the reduced square first. Their
 * groups start at (-1, -1), which leaves block i's code at (4 i + 1, 1). */
typedef struct {
    const DnSquare *square;
    Features *features;
} Strip;

static const DnBlock *block_of(const DnSquare *square, int index)
{
    return index ? &square->blocks[index - 1] : &square->reduced;
}

static void give_pixels(void *user, DnRect row, float *values)
{
    const DnSquare *const square = ((const Strip *)user)->square;
    const int half = GROUP_VALUES / 2;
    for (int x = 0; x < row.width; x++)
        for (int y = 0; y < 2; y++, values += half) {
            const int8_t *const pixels =
                (const int8_t *)block_of(square, x / GROUPS)->pixels +
                (ptrdiff_t)((2 * (row.y + 1) + y) * GROUPS + x % GROUPS) * half;
            for (int k = 0; k < half; k++)
                values[k] = (float)pixels[k] * (1.0F / DN_PIXEL_STEPS);
        }
}

static void take_codes(void *user, DnRect row, const float *values)
{
    Features *const features = ((const Strip *)user)->features;
    for (ptrdiff_t x = 0; x < row.width; x += GROUPS / 2)
        memcpy(features[x / (GROUPS / 2)].code, values + x * CODE, sizeof features->code);
}

static void describe_bands(const DnBlock *block, Features *features)
{
    const float level = dn_block_level(block);
    features->level = level / 2;
    for (int c = 0; c < DN_CHANNELS; c++) {
        for (int b = 0; b < DN_BLOCK_BANDS; b++)
            features->shape[c][b] = (block->bands[c][b] - level) / 2;
        for (int o = 0; o < DN_OCTAVES; o++)
            features->correlation[c][o] = 2 * block->correlation[c][o];
        features->mean[c] = c ? 8 * block->mean[c] : 4 * block->mean[c] - 2;
    }
}

static DnStatus start_states(const Estimator *estimator, const DnSquare *square,
                             SquareStates states)
{
    const DnGraph *graph;
    DnStatus status = dn_bundled_graph(DN_GRAPH_PIXELS, &graph);
    if (status != DN_OK || square->count == 0)
        return status;
    Features features[1 + DN_SQUARE_BLOCKS];
    const DnNetworkEnds ends = {give_pixels, take_codes, &(Strip){square, features}};
    status = dn_infer(graph, (DnRect){1, 1, GROUPS / 2 * square->count + 1, 1}, ends,
                      estimator->scratch);
    for (int i = 0; i <= square->count; i++)
        describe_bands(block_of(square, i), &features[i]);
    const float *const tint = estimator->sampling->encoding.tint;
    Description descriptions[DN_SQUARE_BLOCKS];
    for (int i = 0; status == DN_OK && i < square->count; i++)
        descriptions[i] =
            (Description){features[i + 1],
                          features[0],
                          {tint[0] - DN_U_IN_VIDEO_LUMA, tint[1] - DN_V_IN_VIDEO_LUMA}};
    return status == DN_OK
               ? apply(estimator, DN_GRAPH_START, square->count, DN_VECTORS(descriptions, states))
               : status;
}

/* Bounded, so that among thousands of blocks a few odd ones cannot decide. */
static float weight_of(float logit)
{
    return expf(5 * tanhf(logit / 5));
}

static void give_block_inputs(const Estimator *estimator, int index, BlockInput *inputs)
{
    const DnSquare *const square = &estimator->sampling->squares[index];
    const DnEstimate *const fit = estimator->estimate;
    float mean[STATE] = {0};
    for (int i = 0; i < square->count; i++)
        for (int k = 0; k < STATE; k++)
            mean[k] += estimator->states[index][i][k] / (float)square->count;
    for (int i = 0; i < square->count; i++) {
        memcpy(inputs[i].own, estimator->states[index][i], sizeof mean);
        memcpy(inputs[i].square, mean, sizeof mean);
        memcpy(inputs[i].picture, estimator->picture, sizeof mean);
        for (int c = 0; c < DN_CHANNELS; c++) {
            const float level = dn_curve_at(&fit->curves[c], square->blocks[i].mean[0]);
            for (int b = 0; b < DN_BANDS; b++)
                inputs[i].residual[c][b] =
                    (dn_square_band(square, i, c, b) - level - fit->spectrum[c][b]) / 2;
        }
    }
}

/* Adds the square's blocks to `sums` with their weights, and those to `weights`. */
static DnStatus estimate_blocks(const Estimator *estimator, int round, int index,
                                PictureInput *sums, float weights[HEADS])
{
    const DnSquare *const square = &estimator->sampling->squares[index];
    BlockInput inputs[DN_SQUARE_BLOCKS];
    BlockOutput outputs[DN_SQUARE_BLOCKS];
    give_block_inputs(estimator, index, inputs);
    const DnStatus status = apply(estimator, (DnGraphName)(DN_GRAPH_BLOCK_0 + round), square->count,
                                  DN_VECTORS(inputs, outputs));
    for (int i = 0; status == DN_OK && i < square->count; i++) {
        float *const state = estimator->states[index][i], own[HEADS];
        for (int k = 0; k < STATE; k++)
            state[k] += outputs[i].change[k];
        for (int h = 0; h < HEADS; h++) {
            own[h] = weight_of(outputs[i].logits[h]);
            weights[h] += own[h];
            for (int k = 0; k < STATE; k++)
                sums->states[h][k] += own[h] * state[k];
        }
        const float level = dn_block_level(&square->blocks[i]);
        DnBlockEstimate *const block = &estimator->blocks[index][i];
        block->share = own[FOR_CURVES];
        block->map_weight = weight_of(outputs[i].map_logit);
        for (int c = 0; c < DN_CHANNELS; c++) {
            block->levels[c] = level + outputs[i].levels[c];
            for (int b = 0; b < DN_BANDS; b++)
                sums->shape[c][b] += own[c ? FOR_CHROMA_SPECTRUM : FOR_LUMA_SPECTRUM] *
                                     (dn_square_band(square, i, c, b) - level) / 2;
        }
    }
    return status;
}

static void divide_by_weights(const Estimator *estimator, const float weights[HEADS],
                              PictureInput *sums)
{
    for (int h = 0; h < HEADS; h++)
        for (int k = 0; k < STATE; k++)
            sums->states[h][k] /= weights[h];
    for (int c = 0; c < DN_CHANNELS; c++)
        for (int b = 0; b < DN_BANDS; b++)
            sums->shape[c][b] /= weights[c ? FOR_CHROMA_SPECTRUM : FOR_LUMA_SPECTRUM];
    for (int s = 0; s < dn_sampling_squares(estimator->sampling); s++)
        for (int i = 0; i < estimator->sampling->squares[s].count; i++)
            estimator->blocks[s][i].share /= weights[FOR_CURVES];
}

static float probability_of(float logit)
{
    return 1 / (1 + expf(-dn_clamp(logit, -80, 80)));
}

static void fit(const Estimator *estimator, const PictureInput *input, const PictureOutput *output)
{
    DnEstimate *const estimate = estimator->estimate;
    /* The prior's weight was learned on small pictures. More blocks are more evidence. */
    const float prior_weight =
        0.02F * weight_of(output->prior_logit) *
        sqrtf(fminf((float)BLOCKS_IN_TRAINING / (float)estimator->sampling->count, 1));
    for (int c = 0; c < DN_CHANNELS; c++) {
        for (int b = 0; b < DN_BANDS; b++)
            estimate->spectrum[c][b] = logf(probability_of(4 + 4 * output->noisy)) +
                                       output->offset[c][b] +
                                       (2 + output->gain[c][b]) * input->shape[c][b];
        estimate->curves[c] =
            dn_fit_curve(estimator->sampling, estimator->blocks, c, output->prior[c], prior_weight);
        estimate->correlation[c] = tanhf(output->correlation[c]);
    }
    memcpy(estimate->tint, output->tint, sizeof estimate->tint);
    estimate->processing = probability_of(output->processing_logit);
    estimate->counted = probability_of(output->counted_logit);
    estimate->risk = probability_of(output->risk_logit);
}

static DnStatus run_round(Estimator *estimator, int round)
{
    const DnSampling *const sampling = estimator->sampling;
    PictureInput input = {
        .fewness = logf(fmaxf((float)BLOCKS_IN_TRAINING / (float)sampling->count, 1)) / 4};
    PictureOutput output;
    float weights[HEADS] = {0};
    DnStatus status = DN_OK;
    for (int s = 0; status == DN_OK && s < dn_sampling_squares(sampling); s++)
        status = estimate_blocks(estimator, round, s, &input, weights);
    if (status != DN_OK)
        return status;
    divide_by_weights(estimator, weights, &input);
    memcpy(input.picture, estimator->picture, sizeof input.picture);
    status =
        apply(estimator, (DnGraphName)(DN_GRAPH_WHOLE_0 + round), 1, DN_VECTORS(&input, &output));
    if (status == DN_OK) {
        memcpy(estimator->picture, output.state, sizeof output.state);
        fit(estimator, &input, &output);
    }
    return status;
}

DnStatus dn_estimate(const DnSampling *sampling, DnEstimate *estimate, DnNoiseMap *map)
{
    const int squares = dn_sampling_squares(sampling);
    DnWorkspace workspace = {.kernels = dn_kernels(DN_CPU_BEST)};
    Estimator estimator = {.sampling = sampling,
                           .scratch = dn_scratch_of(&workspace),
                           .states = calloc(squares, sizeof(SquareStates)),
                           .blocks = calloc(squares, sizeof(DnSquareEstimate)),
                           .estimate = estimate};
    *estimate = (DnEstimate){0};
    DnStatus status = estimator.states && estimator.blocks ? DN_OK : DN_ERROR_MEMORY;
    for (int s = 0; status == DN_OK && s < squares; s++)
        status = start_states(&estimator, &sampling->squares[s], estimator.states[s]);
    for (int round = 0; status == DN_OK && round < ROUNDS; round++)
        status = run_round(&estimator, round);
    if (status == DN_OK)
        dn_fit_map(sampling, estimator.blocks, estimate, map);
    free(estimator.states);
    free(estimator.blocks);
    dn_workspace_release(&workspace);
    return status;
}
