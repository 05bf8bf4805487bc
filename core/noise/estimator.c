#include "core/noise/estimator.h"

#include <string.h>

#include "core/models/bundled.h"

enum {
    WIDTH = 64,
    FIRST_WIDTH = 96,
    SUMMARY_WIDTH = 128,
    POOLED = DN_HEADS * WIDTH,
    SPECTRUM = DN_CHANNELS * DN_BANDS,
    /* The blocks of a photograph in training. */
    PLENTY = 256,
    /* Blocks that go through the layers together, and stay in the cache meanwhile. */
    BATCH = 96,
};

/* What the last layer gives. */
typedef struct {
    float offset[DN_CHANNELS][DN_BANDS], gain[DN_CHANNELS][DN_BANDS];
    float prior[DN_CHANNELS][DN_KNOTS], belief;
    float tint[2], processing, error;
} Outputs;

typedef enum {
    FIRST,
    SECOND,
    ATTENTION,
    CONTEXT,
    NEARBY,
    THIRD,
    FOURTH,
    VOTES,
    SUMMARY,
    VERDICT,
    LAYERS
} Layer;

static const DnLayerShape shapes[LAYERS] = {
    [FIRST] = {"first", FIRST_WIDTH, 1, DN_BLOCK_FEATURES, true},
    [SECOND] = {"second", WIDTH, 1, FIRST_WIDTH, true},
    [ATTENTION] = {"attention", DN_HEADS, 1, WIDTH, false},
    [CONTEXT] = {"context", WIDTH, 1, POOLED + 1, true},
    [NEARBY] = {"nearby", WIDTH, 1, 2 * WIDTH, false},
    [THIRD] = {"third", WIDTH, 1, WIDTH, true},
    [FOURTH] = {"fourth", WIDTH, 1, WIDTH, true},
    [VOTES] = {"votes", DN_HEADS + DN_CHANNELS + 1, 1, WIDTH, false},
    [SUMMARY] = {"summary", SUMMARY_WIDTH, 1, POOLED + SPECTRUM + WIDTH, true},
    [VERDICT] = {"verdict", sizeof(Outputs) / sizeof(float), 1, SUMMARY_WIDTH, false},
};

typedef float Features[WIDTH];

/* A cell of the map. */
typedef struct {
    Features mean, context; /* The layer NEARBY's inputs... */
    Features nearby;        /* ...and its outputs. */
    int blocks;
} Cell;

typedef struct {
    const DnSurvey *survey;
    const DnNeurons *layers;
    DnKernels kernels;
    Features *features; /* Of each block. */
    Cell cells[DN_MAP_CELLS];
    Features context;
    float spare[BATCH * FIRST_WIDTH];
} Estimator;

/* On `count` packed vectors. With `adds`, what `out` holds is added in. */
static void apply(const Estimator *e, Layer layer, const float *in, int count, bool adds,
                  float *out)
{
    const DnNeurons *const neurons = &e->layers[layer];
    e->kernels.neurons(
        neurons,
        &(DnNeuronRow){{in}, neurons->run, adds ? out : NULL, out, neurons->outputs, count});
}

/* Bounded, so that among thousands of blocks a few odd ones cannot decide. */
static float weight_of(float logit)
{
    return expf(4 * tanhf(logit / 4));
}

/* Normalises the shares, and takes each head's mean of the blocks' features. */
static void pool(const Estimator *e, DnVote *votes, float pooled[POOLED])
{
    memset(pooled, 0, POOLED * sizeof(float));
    for (int head = 0; head < DN_HEADS; head++) {
        double total = 0;
        for (int i = 0; i < e->survey->count; i++)
            total += votes[i].shares[head];
        for (int i = 0; i < e->survey->count; i++) {
            const float share = votes[i].shares[head] /= (float)total;
            for (int k = 0; k < WIDTH; k++)
                pooled[head * WIDTH + k] += share * e->features[i][k];
        }
    }
}

static void look_alone(Estimator *e, DnVote *votes)
{
    for (int first = 0; first < e->survey->count; first += BATCH) {
        const int count = dn_min(BATCH, e->survey->count - first);
        apply(e, FIRST, (const float *)&e->survey->blocks[first], count, false, e->spare);
        apply(e, SECOND, e->spare, count, false, e->features[first]);
        apply(e, ATTENTION, e->features[first], count, false, e->spare);
        for (int i = 0; i < count; i++)
            for (int head = 0; head < DN_HEADS; head++)
                votes[first + i].shares[head] = weight_of(e->spare[i * DN_PANEL + head]);
    }
}

static void gather_context(Estimator *e, DnVote *votes)
{
    const DnSurvey *const survey = e->survey;
    float inputs[POOLED + 1];
    pool(e, votes, inputs);
    inputs[POOLED] = logf(PLENTY / (float)dn_min(survey->count, PLENTY)) / 4;
    apply(e, CONTEXT, inputs, 1, false, e->context);
    for (int i = 0; i < survey->count; i++) {
        Cell *const cell = &e->cells[survey->cells[i]];
        cell->blocks++;
        for (int k = 0; k < WIDTH; k++)
            cell->mean[k] += (e->features[i][k] - cell->mean[k]) / (float)cell->blocks;
    }
    for (Cell *cell = e->cells; cell < e->cells + (ptrdiff_t)survey->columns * survey->rows;
         cell++) {
        memcpy(cell->context, e->context, sizeof e->context);
        apply(e, NEARBY, (const float *)cell, 1, false, cell->nearby);
    }
}

static void look_again(Estimator *e, DnVote *votes)
{
    const DnSurvey *const survey = e->survey;
    for (int first = 0; first < survey->count; first += BATCH) {
        const int count = dn_min(BATCH, survey->count - first);
        for (ptrdiff_t i = 0; i < count; i++)
            memcpy(e->spare + i * WIDTH, e->cells[survey->cells[first + i]].nearby,
                   sizeof(Features));
        apply(e, THIRD, e->features[first], count, true, e->spare);
        apply(e, FOURTH, e->spare, count, false, e->features[first]);
        apply(e, VOTES, e->features[first], count, false, e->spare);
        for (ptrdiff_t i = 0; i < count; i++) {
            const float *const out = e->spare + i * DN_PANEL;
            DnVote *const vote = &votes[first + i];
            for (int head = 0; head < DN_HEADS; head++)
                vote->shares[head] = weight_of(out[head]);
            for (int c = 0; c < DN_CHANNELS; c++)
                vote->levels[c] = out[DN_HEADS + c] + 2 * survey->blocks[first + i].level;
            vote->map_weight = weight_of(out[DN_HEADS + DN_CHANNELS]);
        }
    }
}

static void decide(Estimator *e, DnVote *votes, DnVerdict *verdict)
{
    float inputs[POOLED + SPECTRUM + WIDTH] = {0}, summary[SUMMARY_WIDTH];
    float *const shape = inputs + POOLED;
    pool(e, votes, inputs);
    for (int i = 0; i < e->survey->count; i++)
        for (int k = 0; k < SPECTRUM; k++) {
            const int band = k % DN_BANDS,
                      skipped = band < DN_BANDS - DN_FINE_BANDS ? 0 : DN_BLOCK_BANDS - DN_BANDS;
            shape[k] +=
                votes[i].shares[0] * e->survey->blocks[i].shape[k / DN_BANDS][band + skipped];
        }
    memcpy(shape + SPECTRUM, e->context, sizeof e->context);
    apply(e, SUMMARY, inputs, 1, false, summary);
    apply(e, VERDICT, summary, 1, false, e->spare);
    Outputs out;
    memcpy(&out, e->spare, sizeof out);
    for (int c = 0; c < DN_CHANNELS; c++)
        for (int b = 0; b < DN_BANDS; b++)
            verdict->spectrum[c][b] =
                out.offset[c][b] + (1 + out.gain[c][b]) * shape[c * DN_BANDS + b];
    memcpy(verdict->prior, out.prior, sizeof out.prior);
    verdict->prior_weight = 0.02F * weight_of(out.belief);
    verdict->tint[0] = DN_U_IN_VIDEO_LUMA + out.tint[0];
    verdict->tint[1] = DN_V_IN_VIDEO_LUMA + out.tint[1];
    verdict->processing = 1 / (1 + expf(-out.processing));
    verdict->error = expf(fminf(out.error, 2));
}

DnStatus dn_estimator_run(const DnSurvey *survey, DnVote *votes, DnVerdict *verdict)
{
    const DnNeurons *layers;
    const DnStatus status = dn_bundled_network(DN_NETWORK_ESTIMATOR, shapes, LAYERS, &layers);
    if (status != DN_OK)
        return status;
    Estimator *const e = calloc(1, sizeof *e + survey->count * sizeof(Features));
    if (!e)
        return DN_ERROR_MEMORY;
    e->survey = survey;
    e->layers = layers;
    e->kernels = dn_kernels(DN_CPU_BEST);
    e->features = (Features *)(e + 1);
    look_alone(e, votes);
    gather_context(e, votes);
    look_again(e, votes);
    decide(e, votes, verdict);
    free(e);
    return DN_OK;
}
