#include "core/noise/estimator_network.h"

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
    float prior[DN_CHANNELS][DN_KNOTS], confidence;
    float tint[2], correlation[DN_CHANNELS], processing, error;
} Outputs;

typedef enum {
    FIRST,
    SECOND,
    ATTENTION,
    CONTEXT,
    NEARBY,
    THIRD,
    FOURTH,
    BLOCK_OUTPUT,
    SUMMARY,
    COMBINED_OUTPUT,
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
    [BLOCK_OUTPUT] = {"block_output", DN_HEADS + DN_CHANNELS + 1, 1, WIDTH, false},
    [SUMMARY] = {"summary", SUMMARY_WIDTH, 1, POOLED + SPECTRUM + WIDTH, true},
    [COMBINED_OUTPUT] = {"combined_output", sizeof(Outputs) / sizeof(float), 1, SUMMARY_WIDTH,
                         false},
};

typedef float Features[WIDTH];

/* A cell of the map. */
typedef struct {
    Features mean, context; /* The layer NEARBY's inputs... */
    Features nearby;        /* ...and its outputs. */
    int blocks;
} Cell;

typedef struct {
    const DnSampling *sampling;
    const DnNetworkLayer *layers;
    DnKernels kernels;
    Features *features; /* Of each block. */
    Cell cells[DN_MAP_CELLS];
    Features context;
    float spare[BATCH * FIRST_WIDTH];
} Estimator;

/* On `count` packed vectors. With `adds`, what `out` holds is added in. */
static void apply(const Estimator *e, Layer index, const float *in, int count, bool adds,
                  float *out)
{
    const DnNetworkLayer *const layer = &e->layers[index];
    e->kernels.apply_layer(
        layer,
        &(DnActivationRow){{in}, layer->row_length, adds ? out : NULL, out, layer->outputs, count});
}

/* Bounded, so that among thousands of blocks a few odd ones cannot decide. */
static float weight_of(float logit)
{
    return expf(4 * tanhf(logit / 4));
}

/* Normalises the shares, and takes each head's mean of the blocks' features. */
static void pool(const Estimator *e, DnBlockEstimate *estimates, float pooled[POOLED])
{
    memset(pooled, 0, POOLED * sizeof(float));
    for (int head = 0; head < DN_HEADS; head++) {
        double total = 0;
        for (int i = 0; i < e->sampling->count; i++)
            total += estimates[i].shares[head];
        for (int i = 0; i < e->sampling->count; i++) {
            const float share = estimates[i].shares[head] /= (float)total;
            for (int k = 0; k < WIDTH; k++)
                pooled[head * WIDTH + k] += share * e->features[i][k];
        }
    }
}

static void look_alone(Estimator *e, DnBlockEstimate *estimates)
{
    for (int first = 0; first < e->sampling->count; first += BATCH) {
        const int count = dn_min(BATCH, e->sampling->count - first);
        apply(e, FIRST, (const float *)&e->sampling->blocks[first], count, false, e->spare);
        apply(e, SECOND, e->spare, count, false, e->features[first]);
        apply(e, ATTENTION, e->features[first], count, false, e->spare);
        for (int i = 0; i < count; i++)
            for (int head = 0; head < DN_HEADS; head++)
                estimates[first + i].shares[head] = weight_of(e->spare[i * DN_PANEL + head]);
    }
}

static void gather_context(Estimator *e, DnBlockEstimate *estimates)
{
    const DnSampling *const sampling = e->sampling;
    float inputs[POOLED + 1];
    pool(e, estimates, inputs);
    inputs[POOLED] = logf(PLENTY / (float)dn_min(sampling->count, PLENTY)) / 4;
    apply(e, CONTEXT, inputs, 1, false, e->context);
    for (int i = 0; i < sampling->count; i++) {
        Cell *const cell = &e->cells[sampling->cells[i]];
        cell->blocks++;
        for (int k = 0; k < WIDTH; k++)
            cell->mean[k] += (e->features[i][k] - cell->mean[k]) / (float)cell->blocks;
    }
    for (Cell *cell = e->cells; cell < e->cells + (ptrdiff_t)sampling->columns * sampling->rows;
         cell++) {
        memcpy(cell->context, e->context, sizeof e->context);
        apply(e, NEARBY, (const float *)cell, 1, false, cell->nearby);
    }
}

static void look_again(Estimator *e, DnBlockEstimate *estimates)
{
    const DnSampling *const sampling = e->sampling;
    for (int first = 0; first < sampling->count; first += BATCH) {
        const int count = dn_min(BATCH, sampling->count - first);
        for (ptrdiff_t i = 0; i < count; i++)
            memcpy(e->spare + i * WIDTH, e->cells[sampling->cells[first + i]].nearby,
                   sizeof(Features));
        apply(e, THIRD, e->features[first], count, true, e->spare);
        apply(e, FOURTH, e->spare, count, false, e->features[first]);
        apply(e, BLOCK_OUTPUT, e->features[first], count, false, e->spare);
        for (ptrdiff_t i = 0; i < count; i++) {
            const float *const out = e->spare + i * DN_PANEL;
            DnBlockEstimate *const estimate = &estimates[first + i];
            for (int head = 0; head < DN_HEADS; head++)
                estimate->shares[head] = weight_of(out[head]);
            for (int c = 0; c < DN_CHANNELS; c++)
                estimate->levels[c] = out[DN_HEADS + c] + 2 * sampling->blocks[first + i].level;
            estimate->map_weight = weight_of(out[DN_HEADS + DN_CHANNELS]);
        }
    }
}

static void decide(Estimator *e, DnBlockEstimate *estimates, DnCombinedEstimate *combined)
{
    float inputs[POOLED + SPECTRUM + WIDTH] = {0}, summary[SUMMARY_WIDTH];
    float *const shape = inputs + POOLED;
    pool(e, estimates, inputs);
    for (int i = 0; i < e->sampling->count; i++)
        for (int k = 0; k < SPECTRUM; k++) {
            const int band = k % DN_BANDS,
                      skipped = band < DN_BANDS - DN_FINE_BANDS ? 0 : DN_BLOCK_BANDS - DN_BANDS;
            shape[k] +=
                estimates[i].shares[0] * e->sampling->blocks[i].shape[k / DN_BANDS][band + skipped];
        }
    memcpy(shape + SPECTRUM, e->context, sizeof e->context);
    apply(e, SUMMARY, inputs, 1, false, summary);
    apply(e, COMBINED_OUTPUT, summary, 1, false, e->spare);
    Outputs out;
    memcpy(&out, e->spare, sizeof out);
    for (int c = 0; c < DN_CHANNELS; c++)
        for (int b = 0; b < DN_BANDS; b++)
            combined->spectrum[c][b] =
                out.offset[c][b] + (1 + out.gain[c][b]) * shape[c * DN_BANDS + b];
    memcpy(combined->prior, out.prior, sizeof out.prior);
    combined->prior_weight = 0.02F * weight_of(out.confidence);
    memcpy(combined->tint, out.tint, sizeof out.tint);
    for (int c = 0; c < DN_CHANNELS; c++)
        combined->correlation[c] = tanhf(out.correlation[c]);
    combined->processing = 1 / (1 + expf(-out.processing));
    combined->error = expf(fminf(out.error, 2));
}

DnStatus dn_estimator_run(const DnSampling *sampling, DnBlockEstimate *estimates,
                          DnCombinedEstimate *combined)
{
    const DnNetworkLayer *layers;
    const DnStatus status = dn_bundled_network(DN_NETWORK_ESTIMATOR, shapes, LAYERS, &layers);
    if (status != DN_OK)
        return status;
    Estimator *const e = calloc(1, sizeof *e + sampling->count * sizeof(Features));
    if (!e)
        return DN_ERROR_MEMORY;
    e->sampling = sampling;
    e->layers = layers;
    e->kernels = dn_kernels(DN_CPU_BEST);
    e->features = (Features *)(e + 1);
    look_alone(e, estimates);
    gather_context(e, estimates);
    look_again(e, estimates);
    decide(e, estimates, combined);
    free(e);
    return DN_OK;
}
