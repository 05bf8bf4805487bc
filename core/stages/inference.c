#include "core/stages/refine_network.h"

#include "core/models/bundled.h"

enum {
    FINE = 32, /* Channels at each of the three sizes. */
    MIDDLE = 48,
    COARSE = 64,
};

/* The input, and then each layer's result. */
typedef enum {
    INPUT,
    STEM,
    FINE_A,
    FINE_B,
    DOWN,
    MIDDLE_A,
    MIDDLE_B,
    FURTHER_DOWN,
    COARSE_A,
    COARSE_B,
    UP,
    FURTHER_UP,
    LAST_A,
    LAST_B,
    HEAD,
    NODES,
} Node;

/* The third number is the kernel's side: 3 for a convolution, 2 for one of stride 2, which halves
 * the size, and 1 for a pointwise layer. An enlarging layer has outputs for 2 by 2 positions. */
static const DnLayerShape shapes[NODES] = {
    [STEM] = {"stem", FINE, 1, DN_REFINER_INPUTS, false},
    [FINE_A] = {"fine.wide", FINE, 3, 3 * FINE, true},
    [FINE_B] = {"fine.mix", FINE, 1, FINE, false},
    [DOWN] = {"down", MIDDLE, 2, 2 * FINE, false},
    [MIDDLE_A] = {"middle.wide", MIDDLE, 3, 3 * MIDDLE, true},
    [MIDDLE_B] = {"middle.mix", MIDDLE, 1, MIDDLE, false},
    [FURTHER_DOWN] = {"further_down", COARSE, 2, 2 * MIDDLE, false},
    [COARSE_A] = {"coarse.wide", COARSE, 3, 3 * COARSE, true},
    [COARSE_B] = {"coarse.mix", COARSE, 1, COARSE, false},
    [UP] = {"up", 4 * MIDDLE, 1, COARSE, false},
    [FURTHER_UP] = {"further_up", 4 * FINE, 1, MIDDLE, false},
    [LAST_A] = {"last.wide", FINE, 3, 3 * FINE, true},
    [LAST_B] = {"last.mix", FINE, 1, FINE, false},
    [HEAD] = {"head", DN_CHANNELS *DN_GROUP_PIXELS, 1, FINE, false},
};

/* Each layer reads the node before it, and adds the one named here unless that is INPUT. */
static const Node addends[NODES] = {
    [FINE_B] = STEM, [MIDDLE_B] = DOWN,     [COARSE_B] = FURTHER_DOWN,
    [UP] = MIDDLE_B, [FURTHER_UP] = FINE_B, [LAST_B] = FURTHER_UP,
};

static bool enlarges(Node node)
{
    return node == UP || node == FURTHER_UP;
}

static bool convolves(Node node)
{
    return shapes[node].kernel_rows == 3;
}

static int channels_of(Node node)
{
    return node == INPUT ? DN_REFINER_INPUTS
                         : dn_round_up(shapes[node].outputs, DN_PANEL) / (enlarges(node) ? 4 : 1);
}

/* A power of two. What is added on the way up has to wait for the smaller sizes. */
static int rows_kept(Node node)
{
    if (node == FINE_B || node == MIDDLE_B)
        return node == FINE_B ? 16 : 8;
    return node + 1 < NODES && shapes[node + 1].kernel_rows > 1 ? 4 : 1 + convolves(node);
}

/* Where each node is needed. An addend is always needed further out by the layer after it. */
static void find_rects(DnRect groups, DnRect rects[NODES])
{
    rects[HEAD] = groups;
    for (Node node = HEAD; node > INPUT; node--) {
        const int kernel_rows = shapes[node].kernel_rows;
        if (enlarges(node)) {
            rects[node - 1] = dn_cells_under(rects[node], 2);
            rects[node] = dn_pixels_of(rects[node - 1], 2);
        } else {
            rects[node - 1] = kernel_rows == 2 ? dn_pixels_of(rects[node], 2)
                                               : dn_grow(rects[node], kernel_rows / 2);
        }
    }
}

DnRect dn_refiner_field(DnRect groups)
{
    DnRect rects[NODES];
    find_rects(groups, rects);
    return rects[INPUT];
}

double dn_refiner_multiplications(DnRect groups)
{
    DnRect rects[NODES];
    find_rects(groups, rects);
    double sum = 0;
    for (Node node = STEM; node < NODES; node++)
        sum += (double)rects[node].width * rects[node].height / (enlarges(node) ? 4 : 1) *
               shapes[node].outputs * shapes[node].row_length *
               (convolves(node) ? DN_PRODUCTS / 12.0 : shapes[node].kernel_rows);
    return sum;
}

typedef struct {
    DnRefinerEnds ends;
    const DnKernels *kernels;
    const DnNetworkLayer *layers; /* From STEM on. */
    DnRect rects[NODES];
    float *rows[NODES];
    int next[NODES]; /* The first row that is not computed yet. */
} Stream;

static size_t row_floats(const Stream *stream, Node node)
{
    return (size_t)dn_round_up(stream->rects[node].width * channels_of(node), DN_PANEL);
}

static float *site_at(const Stream *stream, Node node, int x, int y)
{
    return stream->rows[node] + (size_t)(y & (rows_kept(node) - 1)) * row_floats(stream, node) +
           (ptrdiff_t)(x - stream->rects[node].x) * channels_of(node);
}

/* The first of the rows, or columns, of the node before that row or column `i` reads. */
static int first_read(Node node, int i)
{
    const int kernel_rows = shapes[node].kernel_rows;
    return enlarges(node) ? dn_floor_div(i, 2) : kernel_rows == 2 ? 2 * i : i - kernel_rows / 2;
}

static void compute_row(const Stream *stream, Node node, int y)
{
    const DnRect rect = stream->rects[node];
    float *const out = site_at(stream, node, rect.x, y);
    if (node == INPUT) {
        stream->ends.input(stream->ends.user, (DnRect){rect.x, y, rect.width, 1}, out);
        return;
    }
    DnNetworkLayer layer = stream->layers[node - STEM];
    if (enlarges(node)) {
        /* One of the two rows, two groups at a time. */
        layer.outputs /= 2;
        layer.weights += (ptrdiff_t)(y & 1) * layer.outputs * layer.row_length;
        layer.biases += (ptrdiff_t)(y & 1) * layer.outputs;
    }
    DnActivationRow row = {
        .in_step = (ptrdiff_t)channels_of(node - 1) * (layer.kernel_rows == 2 ? 2 : 1),
        .addend = addends[node] != INPUT ? site_at(stream, addends[node], rect.x, y) : NULL,
        .out = out,
        .out_step = layer.outputs,
        .pixels = enlarges(node) ? rect.width / 2 : rect.width,
    };
    for (int k = 0; k < layer.kernel_rows; k++)
        row.in[k] = site_at(stream, node - 1, first_read(node, rect.x), first_read(node, y) + k);
    stream->kernels->apply_layer(&layer, &row);
}

/* A convolution makes the even row and the odd one after it together. If one of them is not needed,
 * the input that only it reads may not exist, and the nearest serves. */
static int row_in_window(const Stream *stream, Node node, int y, int i)
{
    const DnRect before = stream->rects[node - 1];
    return dn_min(dn_max((y & ~1) - 1 + i, before.y), dn_bottom(before) - 1);
}

static void convolve_rows(const Stream *stream, Node node, int y)
{
    const DnRect rect = stream->rects[node];
    DnConvolvedRows rows = {
        .out = {site_at(stream, node, rect.x, y & ~1), site_at(stream, node, rect.x, y | 1)},
        .pixels = rect.width,
        .odd = rect.x & 1,
    };
    for (int i = 0; i < DN_WINDOW; i++)
        rows.in[i] = site_at(stream, node - 1, rect.x - 1, row_in_window(stream, node, y, i));
    stream->kernels->convolve(&stream->layers[node - STEM], &rows);
}

static void advance(Stream *stream, Node node)
{
    const int y = stream->next[node];
    (convolves(node) ? convolve_rows : compute_row)(stream, node, y);
    stream->next[node] = (convolves(node) ? y | 1 : y) + 1;
}

static bool can_go_on(const Stream *stream, Node node)
{
    const int y = stream->next[node];
    return node == INPUT ||
           stream->next[node - 1] > (convolves(node)
                                         ? row_in_window(stream, node, y, DN_WINDOW - 1)
                                         : first_read(node, y) + shapes[node].kernel_rows - 1);
}

/* Always computes the latest node that can go on, so that no row is made before it is needed. */
static void compute_next_output(Stream *stream)
{
    for (Node node = HEAD; node < NODES;) {
        if (can_go_on(stream, node)) {
            advance(stream, node++);
        } else {
            node--;
        }
    }
}

DnStatus dn_refiner_run(DnRect groups, DnRefinerEnds ends, DnScratch scratch)
{
    Stream stream = {.ends = ends, .kernels = dn_scratch_kernels(scratch)};
    const DnStatus status =
        dn_bundled_network(DN_NETWORK_REFINER, shapes + STEM, NODES - STEM, &stream.layers);
    if (status != DN_OK)
        return status;
    find_rects(groups, stream.rects);
    size_t floats = 0;
    for (Node node = INPUT; node < NODES; node++)
        floats += rows_kept(node) * row_floats(&stream, node);
    float *rows = dn_take_rows(&scratch, floats);
    if (!rows)
        return DN_ERROR_MEMORY;
    for (Node node = INPUT; node < NODES; node++) {
        stream.rows[node] = rows;
        stream.next[node] = stream.rects[node].y;
        rows += rows_kept(node) * row_floats(&stream, node);
    }
    for (int y = groups.y; y < dn_bottom(groups); y++) {
        compute_next_output(&stream);
        ends.output(ends.user, (DnRect){groups.x, y, groups.width, 1},
                    site_at(&stream, HEAD, groups.x, y));
        if (y % 32 == 0 && dn_should_stop(scratch))
            return DN_CANCELLED;
    }
    return DN_OK;
}
