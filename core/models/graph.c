#include "core/models/graph.h"

#include <stdio.h>
#include <stdlib.h>

#include "core/base/plane.h"
#include "core/models/tensors.h"

/* The columns of the tensor `nodes`. */
enum {
    KIND,
    CHANNELS,
    RECTIFIED,
    ADDEND,
    COLUMNS,
};

/* -1 for anything but a whole number from 0 to `most`. */
static int number_at(DnTensor table, int row, int column, int most)
{
    const float value = dn_tensor_at(table, (size_t)row * COLUMNS + column);
    return value >= 0 && value <= (float)most && value == floorf(value) ? (int)value : -1;
}

/* `halvings` holds those of the nodes before, and gets this one's. */
static bool read_node(DnTensor table, int index, DnNode *nodes, int *halvings)
{
    const int kind = number_at(table, index, KIND, DN_NODE_KINDS - 1);
    const int channels = number_at(table, index, CHANNELS, DN_GRAPH_CHANNELS_MAX);
    const int rectified = number_at(table, index, RECTIFIED, 1);
    const int addend = number_at(table, index, ADDEND, dn_max(index - 1, 0));
    if (kind < 0 || channels < 1 || rectified < 0 || addend < 0 ||
        (kind == DN_NODE_INPUT) != (index == 0))
        return false;
    nodes[index] = (DnNode){(DnNodeKind)kind, channels, addend, {.rectified = rectified}};
    if (index == 0)
        return true;
    halvings[index] = halvings[index - 1] + (kind == DN_NODE_HALVING) - (kind == DN_NODE_DOUBLING);
    const bool last = index == table.rows - 1;
    return halvings[index] >= 0 && halvings[index] <= DN_HALVINGS_MAX &&
           (channels % DN_PANEL == 0 || (last && kind != DN_NODE_DOUBLING)) &&
           (kind != DN_NODE_CONVOLUTION || nodes[index - 1].channels % DN_PANEL == 0) &&
           (kind != DN_NODE_GATE ||
            (addend && nodes[index - 1].channels == channels && channels % DN_PANEL == 0)) &&
           (!addend || (halvings[addend] == halvings[index] && nodes[addend].channels == channels));
}

static DnLayerShape shape_of(const DnNode *node, const char *name)
{
    const int side = node->kind == DN_NODE_CONVOLUTION ? 3 : node->kind == DN_NODE_HALVING ? 2 : 1;
    return (DnLayerShape){name, node->channels * (node->kind == DN_NODE_DOUBLING ? 4 : 1), side,
                          side * node[-1].channels, node->layer.rectified};
}

static DnStatus read_layers(DnTensorFile file, const char *prefix, DnGraph *graph)
{
    char names[DN_NODES_MAX][DN_TENSOR_NAME];
    DnLayerShape shapes[DN_NODES_MAX];
    for (int i = 1; i < graph->count; i++) {
        (void)snprintf(names[i], sizeof names[i], "%slayers.%d", prefix, i);
        shapes[i] = shape_of(&graph->nodes[i], names[i]);
    }
    const DnStatus status = dn_network_read(file, shapes + 1, graph->count - 1, &graph->storage);
    for (int i = 1; status == DN_OK && i < graph->count; i++) {
        graph->nodes[i].layer = graph->storage[i - 1];
        graph->nodes[i].layer.gates = graph->nodes[i].kind == DN_NODE_GATE;
        if (graph->nodes[i].kind == DN_NODE_CONVOLUTION)
            graph->nodes[i - 1].layer.limit = DN_CONVOLVED_MAX;
        graph->nodes[i].channels = dn_round_up(graph->nodes[i].channels, DN_PANEL);
    }
    return status;
}

DnStatus dn_graph_parse(const uint8_t *bytes, size_t length, const char *prefix, DnGraph **graph)
{
    *graph = NULL;
    DnTensorFile file;
    DnTensor table;
    char name[DN_TENSOR_NAME];
    (void)snprintf(name, sizeof name, "%snodes", prefix);
    if (!dn_tensors_open(bytes, length, &file) || !dn_tensors_find(file, name, &table) ||
        table.columns != COLUMNS || table.rows < 2 || table.rows > DN_NODES_MAX)
        return DN_ERROR_WEIGHTS;
    DnGraph *const parsed = calloc(1, sizeof *parsed);
    if (!parsed)
        return DN_ERROR_MEMORY;
    int halvings[DN_NODES_MAX] = {0};
    while (parsed->count < table.rows && read_node(table, parsed->count, parsed->nodes, halvings))
        parsed->count++;
    parsed->halvings = halvings[table.rows - 1];
    const DnStatus status =
        parsed->count == table.rows && dn_graph_reach(parsed) <= DN_GRAPH_REACH_MAX
            ? read_layers(file, prefix, parsed)
            : DN_ERROR_WEIGHTS;
    if (status == DN_OK)
        *graph = parsed;
    else
        dn_graph_free(parsed);
    return status;
}

void dn_graph_free(DnGraph *graph)
{
    if (graph)
        free(graph->storage);
    free(graph);
}

/* An addend is always needed further out by the node after it. */
void dn_graph_rects(const DnGraph *graph, DnRect rect, DnRect rects[DN_NODES_MAX])
{
    rects[graph->count - 1] = rect;
    for (int i = graph->count - 1; i > 0; i--) {
        const DnNodeKind kind = graph->nodes[i].kind;
        if (kind == DN_NODE_DOUBLING) {
            rects[i - 1] = dn_cells_under(rects[i], 2);
            rects[i] = dn_pixels_of(rects[i - 1], 2);
        } else {
            rects[i - 1] = kind == DN_NODE_HALVING ? dn_pixels_of(rects[i], 2)
                                                   : dn_grow(rects[i], kind == DN_NODE_CONVOLUTION);
        }
    }
}

int dn_graph_reach(const DnGraph *graph)
{
    int reach = 0;
    for (int x = 0; x < 1 << DN_HALVINGS_MAX; x++) {
        DnRect rects[DN_NODES_MAX];
        dn_graph_rects(graph, (DnRect){x, 0, 1, 1}, rects);
        reach = dn_max(reach, x - rects[0].x);
    }
    return reach;
}

double dn_graph_multiplications(const DnGraph *graph, DnRect rect)
{
    DnRect rects[DN_NODES_MAX];
    dn_graph_rects(graph, rect, rects);
    double sum = 0;
    for (int i = 1; i < graph->count; i++) {
        const DnNode *const node = &graph->nodes[i];
        const double for_each_output = node->kind == DN_NODE_CONVOLUTION
                                           ? node[-1].channels * DN_PRODUCTS / 4
                                           : node->layer.kernel_rows * node->layer.row_length;
        sum += for_each_output * node->channels * rects[i].width * rects[i].height;
    }
    return sum;
}
