/* A convolutional network whose file describes it: a chain of layers, some of which also read an
 * earlier one. Row N of the tensor `nodes` gives a node's kind, its channels, whether it is
 * rectified, and its addend. Its layer is layers.N. */
#ifndef DN_GRAPH_H
#define DN_GRAPH_H

#include "core/base/layer.h"
#include "core/models/network.h"

/* A file that exceeds one of these is refused. */
enum {
    DN_NODES_MAX = 64,
    DN_GRAPH_CHANNELS_MAX = 512,
    DN_HALVINGS_MAX = 4,
    DN_GRAPH_REACH_MAX = 64,
};

typedef enum {
    DN_NODE_INPUT,
    DN_NODE_POINTWISE,
    DN_NODE_CONVOLUTION, /* 3 by 3. */
    DN_NODE_HALVING,     /* From 2 by 2 places to one. */
    DN_NODE_DOUBLING,    /* From one place to 2 by 2. */
    DN_NODE_GATE,        /* Multiplies by a pointwise layer on its addend, held within -1 and 1. */
    DN_NODE_KINDS,
} DnNodeKind;

/* Each reads the node before it. */
typedef struct {
    DnNodeKind kind;
    int channels; /* But for the input, a multiple of DN_PANEL. The last node's are padded. */
    /* An earlier node of the same shape, or 0. All but a gate add it before the rectifier. */
    int addend;
    DnNetworkLayer layer;
} DnNode;

/* The first node is the input. */
typedef struct {
    int count;
    int halvings; /* Of the output's size, against the input's. */
    DnNode nodes[DN_NODES_MAX];
    DnNetworkLayer *storage;
} DnGraph;

/* A file may hold several. The names of this one's tensors start with `prefix`. */
DnStatus dn_graph_parse(const uint8_t *bytes, size_t length, const char *prefix, DnGraph **graph);
void dn_graph_free(DnGraph *graph);

/* Where each node is needed, at its own size, for the outputs in `rect`. */
void dn_graph_rects(const DnGraph *graph, DnRect rect, DnRect rects[DN_NODES_MAX]);

/* An output depends on no input further away. */
int dn_graph_reach(const DnGraph *graph);

/* How many the outputs in `rect` take, for the benchmark. */
double dn_graph_multiplications(const DnGraph *graph, DnRect rect);

#endif
