#include "core/models/inference.h"

#include <string.h>

enum {
    ROWS_BETWEEN_POLLS = 8,
};

/* The order in which the nodes' rows are made. */
typedef struct {
    const DnGraph *graph;
    DnRect rects[DN_NODES_MAX];
    int next[DN_NODES_MAX]; /* The first row that is not made yet. */
} Schedule;

/* Each node's rows go round in a ring. */
typedef struct {
    Schedule schedule;
    DnNetworkEnds ends;
    const DnKernels *kernels;
    DnActivation *rings[DN_NODES_MAX];
    int rows_kept[DN_NODES_MAX];
    uint32_t *spare; /* For the convolutions. */
    float *end_row;  /* For the inputs and the outputs. */
} Stream;

static DnNodeKind kind_of(const Schedule *schedule, int node)
{
    return schedule->graph->nodes[node].kind;
}

/* The first of the rows, or columns, of the node before that row or column `i` reads. */
static int first_read(DnNodeKind kind, int i)
{
    return kind == DN_NODE_DOUBLING      ? dn_floor_div(i, 2)
           : kind == DN_NODE_HALVING     ? 2 * i
           : kind == DN_NODE_CONVOLUTION ? i - 1
                                         : i;
}

static int rows_read(const DnNode *node)
{
    return node->kind == DN_NODE_CONVOLUTION ? DN_WINDOW : node->layer.kernel_rows;
}

/* The `i`th row that a node's next step reads. A convolution makes an even row and the odd one
 * after it together. If one of them is not needed, the input that only it reads may not exist, and
 * the nearest serves. */
static int row_read(const Schedule *schedule, int node, int i)
{
    const DnNodeKind kind = kind_of(schedule, node);
    const DnRect before = schedule->rects[node - 1];
    const int y = kind == DN_NODE_CONVOLUTION ? schedule->next[node] & ~1 : schedule->next[node];
    return dn_min(dn_max(first_read(kind, y) + i, before.y), dn_bottom(before) - 1);
}

/* The latest node that can go on, so that no row is made before it is needed; -1 at the end. */
static int next_step(const Schedule *schedule)
{
    int node = schedule->graph->count - 1;
    if (schedule->next[node] >= dn_bottom(schedule->rects[node]))
        return -1;
    while (node > 0 && schedule->next[node - 1] <=
                           row_read(schedule, node, rows_read(&schedule->graph->nodes[node]) - 1))
        node--;
    return node;
}

static void end_step(Schedule *schedule, int node)
{
    schedule->next[node] =
        (schedule->next[node] | (kind_of(schedule, node) == DN_NODE_CONVOLUTION)) + 1;
}

/* Goes through the steps without computing, to see how far back each node is read. */
static void count_rows_kept(Schedule schedule, int rows_kept[DN_NODES_MAX])
{
    for (int node = 0; node < schedule.graph->count; node++)
        rows_kept[node] = kind_of(&schedule, node) == DN_NODE_CONVOLUTION ? 2 : 1;
    for (int node; (node = next_step(&schedule)) >= 0; end_step(&schedule, node)) {
        const int addend = schedule.graph->nodes[node].addend;
        if (node > 0)
            rows_kept[node - 1] =
                dn_max(rows_kept[node - 1], schedule.next[node - 1] - row_read(&schedule, node, 0));
        if (addend)
            rows_kept[addend] =
                dn_max(rows_kept[addend], schedule.next[addend] - schedule.next[node]);
    }
}

/* With room for one more, since inputs are read in pairs. */
static size_t row_size(const Schedule *schedule, int node)
{
    return (size_t)dn_round_up(
        schedule->rects[node].width * schedule->graph->nodes[node].channels + 1, 2 * DN_PANEL);
}

static DnActivation *values_at(const Stream *stream, int node, int x, int y)
{
    const Schedule *const schedule = &stream->schedule;
    const DnRect rect = schedule->rects[node];
    const int row = (y - rect.y + 1) % stream->rows_kept[node];
    return stream->rings[node] + row * row_size(schedule, node) +
           (ptrdiff_t)(x - rect.x) * schedule->graph->nodes[node].channels;
}

static void apply_row(const Stream *stream, int node, DnRect row)
{
    const DnNode *const own = &stream->schedule.graph->nodes[node];
    DnNetworkLayer layer = own->layer;
    const bool doubles = own->kind == DN_NODE_DOUBLING;
    if (doubles) {
        /* One of the two rows, two places at a time. */
        layer.outputs /= 2;
        layer.weights += (ptrdiff_t)(row.y & 1) * layer.outputs * layer.row_length;
        layer.biases += (ptrdiff_t)(row.y & 1) * layer.outputs;
    }
    DnActivationRow activations = {
        .in_step = layer.row_length,
        .addend = own->addend ? values_at(stream, own->addend, row.x, row.y) : NULL,
        .out = values_at(stream, node, row.x, row.y),
        .out_step = layer.outputs,
        .pixels = doubles ? row.width / 2 : row.width,
    };
    for (int k = 0; k < layer.kernel_rows; k++)
        activations.in[k] = values_at(stream, node - 1, first_read(own->kind, row.x),
                                      row_read(&stream->schedule, node, k));
    if (own->kind == DN_NODE_GATE) {
        const DnActivation *const gated = activations.in[0];
        activations.in[0] = activations.addend;
        activations.addend = gated;
    }
    stream->kernels->apply_layer(&layer, &activations);
}

static void convolve_rows(const Stream *stream, int node, DnRect row)
{
    const DnNode *const own = &stream->schedule.graph->nodes[node];
    DnConvolvedRows rows = {.pixels = row.width, .spare = stream->spare};
    for (int i = 0; i < 2; i++) {
        const int y = (row.y & ~1) + i;
        rows.out[i] = values_at(stream, node, row.x, y);
        /* A row that is not needed takes any addend. */
        const int needed = dn_min(dn_max(y, row.y), dn_bottom(stream->schedule.rects[node]) - 1);
        rows.addend[i] = own->addend ? values_at(stream, own->addend, row.x, needed) : NULL;
    }
    for (int i = 0; i < DN_WINDOW; i++)
        rows.in[i] = values_at(stream, node - 1, row.x - 1, row_read(&stream->schedule, node, i));
    stream->kernels->convolve(&own->layer, &rows);
}

static void make_step(Stream *stream, int node)
{
    Schedule *const schedule = &stream->schedule;
    const DnRect rect = schedule->rects[node];
    DnRect row = {rect.x, schedule->next[node], rect.width, 1};
    const size_t count = (size_t)rect.width * schedule->graph->nodes[node].channels;
    if (node == 0) {
        stream->ends.input(stream->ends.user, row, stream->end_row);
        dn_to_activations(stream->end_row, count, values_at(stream, node, row.x, row.y));
    } else if (kind_of(schedule, node) == DN_NODE_CONVOLUTION) {
        convolve_rows(stream, node, row);
    } else {
        apply_row(stream, node, row);
    }
    end_step(schedule, node);
    if (node == schedule->graph->count - 1)
        for (; row.y < dn_min(schedule->next[node], dn_bottom(rect)); row.y++) {
            dn_from_activations(values_at(stream, node, row.x, row.y), count, stream->end_row);
            stream->ends.output(stream->ends.user, row, stream->end_row);
        }
}

static size_t greater(size_t a, size_t b)
{
    return a > b ? a : b;
}

static bool take_rings(Stream *stream, DnScratch *scratch)
{
    const Schedule *const schedule = &stream->schedule;
    const int nodes = schedule->graph->count;
    const size_t ends = greater(row_size(schedule, 0), row_size(schedule, nodes - 1));
    size_t spare = 0, activations = 0;
    for (int node = 0; node < nodes; node++) {
        activations += stream->rows_kept[node] * row_size(schedule, node);
        if (kind_of(schedule, node) == DN_NODE_CONVOLUTION)
            spare = greater(spare, dn_convolution_spare(&schedule->graph->nodes[node].layer));
    }
    stream->end_row = dn_take_rows(scratch, ends + spare + activations / 2);
    if (!stream->end_row)
        return false;
    stream->spare = (uint32_t *)(stream->end_row + ends);
    DnActivation *ring = (DnActivation *)(stream->spare + spare);
    for (int node = 0; node < nodes; node++) {
        stream->rings[node] = ring;
        ring += stream->rows_kept[node] * row_size(schedule, node);
    }
    return true;
}

DnStatus dn_infer(const DnGraph *network, DnRect rect, DnNetworkEnds ends, DnScratch scratch)
{
    Stream stream = {
        .schedule.graph = network, .ends = ends, .kernels = dn_scratch_kernels(scratch)};
    Schedule *const schedule = &stream.schedule;
    dn_graph_rects(network, rect, schedule->rects);
    for (int node = 0; node < network->count; node++)
        schedule->next[node] = schedule->rects[node].y;
    count_rows_kept(*schedule, stream.rows_kept);
    if (!take_rings(&stream, &scratch))
        return DN_ERROR_MEMORY;
    for (int node; (node = next_step(schedule)) >= 0;) {
        if (node == 0 && schedule->next[0] % ROWS_BETWEEN_POLLS == 0 && dn_should_stop(scratch))
            return DN_CANCELLED;
        make_step(&stream, node);
    }
    return DN_OK;
}

typedef struct {
    DnVectors vectors;
    int channels; /* Of an output, with their padding. */
} VectorRow;

static void give_vectors(void *user, DnRect row, float *values)
{
    const DnVectors vectors = ((const VectorRow *)user)->vectors;
    memcpy(values, vectors.inputs, row.width * vectors.input_size);
}

static void take_vectors(void *user, DnRect row, const float *values)
{
    const VectorRow *const own = user;
    for (ptrdiff_t i = 0; i < row.width; i++)
        memcpy((char *)own->vectors.outputs + i * own->vectors.output_size,
               values + i * own->channels, own->vectors.output_size);
}

DnStatus dn_infer_each(const DnGraph *network, int count, DnVectors vectors, DnScratch scratch)
{
    VectorRow row = {vectors, network->nodes[network->count - 1].channels};
    if (vectors.input_size != network->nodes[0].channels * sizeof(float) ||
        vectors.output_size > row.channels * sizeof(float))
        return DN_ERROR_WEIGHTS;
    const DnNetworkEnds ends = {give_vectors, take_vectors, &row};
    return count > 0 ? dn_infer(network, (DnRect){0, 0, count, 1}, ends, scratch) : DN_OK;
}
