/* For a patch x with coefficients c = A x:
 *
 *     z = zeta(c)                 the paper's smooth step; 1 for coefficient 0
 *     w = 1 / sum(z)              the patch's weight
 *     F = sum(w P (c z)) / sum(w) over the patches that cover a pixel
 *
 * Most z are 0, so everything after the analysis runs on lists of the others. */
#include "tools/training/transform/network.h"

#include <cblas.h>
#include <glib.h>
#include <string.h>

#include "core/base/maths.h"
#include "tools/common/matrix.h"
#include "tools/training/transform/sparse.h"

/* zeta is lowered by this much and cut at 0, which keeps it continuous and makes it sparse. */
static const float zeta_floor = 0.004F;

enum {
    BLOCK = 256, /* Coefficients that are shrunk at a time. */
};

struct Network {
    int size, n, crop;
    int across, patches; /* Patch positions in a row of the crop, and in all. */
    bool before_aggregation, thinned;
    float *columns, *coefficients; /* n rows of `patches` floats. */
    float *atoms, *lambda, *d_lambda, *covaried;

    /* The surviving coefficients, sorted by j. Those of coefficient j start at first[j]. */
    int *first, *at;
    float *c, *z, *value, *dot;
    /* The same, sorted by patch. */
    int *patch_end, *patch_j;
    float *patch_value;

    /* Pictures. A patch's entry stands at its top-left pixel. */
    float *weight, *d_weight, *output, *total_weight, *d_output, *scratch;
    GPtrArray *blocks;
};

static void *reserve(Network *network, size_t count)
{
    void *const block = g_aligned_alloc0(count + BLOCK, sizeof(float), 64);
    g_ptr_array_add(network->blocks, block);
    return block;
}

Network *network_new(int size, int crop, bool before_aggregation, bool thinned)
{
    Network *const net = g_new0(Network, 1);
    const int n = size * size, across = crop - size + 1;
    *net = (Network){.size = size,
                     .n = n,
                     .crop = crop,
                     .across = across,
                     .patches = across * across,
                     .before_aggregation = before_aggregation,
                     .thinned = thinned && !before_aggregation,
                     .blocks = g_ptr_array_new_with_free_func(g_aligned_free)};
    const size_t all = (size_t)n * net->patches, area = (size_t)crop * crop;
    float **const lists[] = {&net->columns, &net->coefficients, &net->c,          &net->z,
                             &net->value,   &net->dot,          &net->patch_value};
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
        *lists[i] = reserve(net, all);
    float **const pictures[] = {&net->weight,       &net->d_weight, &net->output,
                                &net->total_weight, &net->d_output, &net->scratch};
    for (size_t i = 0; i < G_N_ELEMENTS(pictures); i++)
        *pictures[i] = reserve(net, area);
    net->atoms = reserve(net, (size_t)n * size * ATOM_ROW);
    net->lambda = reserve(net, n);
    net->d_lambda = reserve(net, n);
    net->covaried = reserve(net, (size_t)n * n);
    net->first = reserve(net, n + 1);
    net->at = reserve(net, all);
    net->patch_end = reserve(net, area + 1);
    net->patch_j = reserve(net, all);
    return net;
}

void network_free(Network *network)
{
    g_ptr_array_unref(network->blocks);
    g_free(network);
}

static size_t area_of(const Network *net)
{
    return (size_t)net->crop * net->crop;
}

static void clear(const Network *net, float *picture)
{
    memset(picture, 0, area_of(net) * sizeof(float));
}

/* lambda = 3 sigma sqrt(a C a / a a): the paper's 3 sigma when the noise is white. */
static void set_thresholds(Network *net, const float *analysis, const Sample *sample)
{
    const int n = net->n;
    if (sample->covariance)
        matrix_multiply(n, A_B, analysis, sample->covariance, net->covaried);
    for (int j = 0; j < n; j++) {
        const float *const a = analysis + (size_t)j * n;
        net->lambda[j] = DN_LAMBDA * sample->sigma;
        if (sample->covariance)
            net->lambda[j] *= sqrtf(cblas_sdot(n, a, 1, net->covaried + (size_t)j * n, 1) /
                                    cblas_sdot(n, a, 1, a, 1));
    }
}

static void backpropagate_thresholds(const Network *net, const float *analysis, float *d_analysis)
{
    const int n = net->n;
    for (int j = 1; j < n; j++) {
        const size_t row = (size_t)j * n;
        const float *const a = analysis + row, *const covaried = net->covaried + row;
        const float d_log = net->d_lambda[j] * net->lambda[j];
        cblas_saxpy(n, d_log / cblas_sdot(n, a, 1, covaried, 1), covaried, 1, d_analysis + row, 1);
        cblas_saxpy(n, -d_log / cblas_sdot(n, a, 1, a, 1), a, 1, d_analysis + row, 1);
    }
}

static void analyse(Network *net, const float *analysis, const float *noisy)
{
    float *column = net->columns;
    for (int k = 0; k < net->n; k++)
        for (int y = 0; y < net->across; y++, column += net->across)
            memcpy(column, noisy + (size_t)(y + k / net->size) * net->crop + k % net->size,
                   net->across * sizeof(float));
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, net->n, net->patches, net->n, 1,
                analysis, net->n, net->columns, net->patches, 0, net->coefficients, net->patches);
}

/* zeta = c^2m / (c^2m + lambda^2m), by repeated squaring. Writes up to BLOCK floats too many. */
VECTORISED static void smooth_step(const float *c, int count, float lambda, int m, float *z)
{
    const float scale = 1 / (lambda * lambda), ceiling = powf(1e12F, 1.0F / (float)m);
    for (int start = 0; start < count; start += BLOCK) {
        float base[BLOCK], power[BLOCK];
        for (int i = 0; i < BLOCK; i++) {
            base[i] = dn_clamp(c[start + i] * c[start + i] * scale, 1 / ceiling, ceiling);
            power[i] = 1;
        }
        for (int bits = m; bits; bits /= 2)
            for (int i = 0; i < BLOCK; i++) {
                power[i] *= bits % 2 ? base[i] : 1;
                base[i] *= base[i];
            }
        for (int i = 0; i < BLOCK; i++)
            z[start + i] = (power[i] / (power[i] + 1) - zeta_floor) / (1 - zeta_floor);
    }
}

static void shrink(Network *net, int m)
{
    const float cut = powf(zeta_floor / (1 - zeta_floor), 0.5F / (float)m);
    const int across = net->across, step = net->thinned ? DN_THINNING : 1;
    const float *row = net->coefficients;
    int *restrict const at = net->at;
    float *restrict const c = net->c;
    int count = 0;
    for (int j = 0; j < net->n; j++) {
        const int first = net->first[j] = count;
        const float least = j == 0 ? -1 : cut * net->lambda[j];
        for (int y = 0; y < across; y++, row += across) {
            const int start = y * net->crop;
            int x = 0;
            while (net->thinned && !dn_on_thin_lattice(x, y, DN_THINNING))
                x++;
            for (; x < across; x += step) {
                at[count] = start + x;
                c[count] = row[x];
                count += fabsf(row[x]) > least;
            }
        }
        if (j > 0)
            smooth_step(c + first, count - first, net->lambda[j], m, net->z + first);
        else
            for (int i = 0; i < count; i++)
                net->z[i] = 1;
    }
    net->first[net->n] = count;
}

/* Sets each patch's weight, and sorts w c z by patch. */
static void weigh(Network *net)
{
    const int count = net->first[net->n];
    clear(net, net->weight);
    memset(net->patch_end, 0, (area_of(net) + 1) * sizeof(int));
    for (int i = 0; i < count; i++) {
        net->weight[net->at[i]] += net->z[i];
        net->patch_end[net->at[i] + 1]++;
    }
    for (size_t k = 0; k < area_of(net); k++) {
        net->patch_end[k + 1] += net->patch_end[k];
        if (net->weight[k] > 0)
            net->weight[k] = net->before_aggregation ? 1 : 1 / net->weight[k];
    }
    for (int j = 0; j < net->n; j++)
        for (int i = net->first[j]; i < net->first[j + 1]; i++) {
            const int slot = net->patch_end[net->at[i]]++;
            net->patch_j[slot] = j;
            net->patch_value[slot] = net->value[i] =
                net->weight[net->at[i]] * net->c[i] * net->z[i];
        }
}

/* Adds to out[k] the square of `in` that starts at k (direction 1) or ends at k (direction -1).
 * Rows wrap, which is harmless: `in` is zero wherever they do, or the sum is not used. */
VECTORISED static void add_box_sum(const Network *net, const float *in, int direction, float *out)
{
    const int area = (int)area_of(net);
    clear(net, net->scratch);
    for (int pass = 0; pass < 2; pass++) {
        const float *restrict const from = pass ? net->scratch : in;
        float *restrict const to = pass ? out : net->scratch;
        for (int i = 0; i < net->size; i++) {
            const int shift = direction * i * (pass ? net->crop : 1);
            const int end = dn_min(area, area - shift);
            for (int k = dn_max(0, -shift); k < end; k++)
                to[k] += from[k + shift];
        }
    }
}

static Terms terms_of(const Network *net, int j)
{
    const int first = net->first[j];
    return (Terms){net->at + first, net->value + first, net->first[j + 1] - first};
}

static void aggregate(Network *net, const float *synthesis)
{
    for (size_t row = 0; row < (size_t)net->n * net->size; row++)
        memcpy(net->atoms + row * ATOM_ROW, synthesis + row * net->size, net->size * sizeof(float));
    clear(net, net->output);
    /* By columns of patches: a load that half overlaps the last store would stall. */
    for (int x = 0; x < net->across; x++)
        for (int y = 0; y < net->across; y++) {
            const int at = y * net->crop + x, first = at ? net->patch_end[at - 1] : 0;
            const Terms terms = {net->patch_j + first, net->patch_value + first,
                                 net->patch_end[at] - first};
            if (terms.count)
                sparse_synthesise(net->size, net->atoms, terms, net->output + at, net->crop);
        }
    clear(net, net->total_weight);
    add_box_sum(net, net->weight, -1, net->total_weight);
}

/* Both losses leave dot = dL/d(w c z), d_weight = dL/dw, and dL/dP in `d_synthesis`. */
static double loss_after_aggregation(Network *net, const float *synthesis, const Sample *sample,
                                     float *d_synthesis)
{
    aggregate(net, synthesis);
    const int inner = net->across - net->size + 1;
    const float share = 1 / (float)(inner * inner);
    double loss = 0;
    clear(net, net->d_output);
    for (int y = net->size - 1; y < net->across; y++)
        for (int x = net->size - 1; x < net->across; x++) {
            const int k = y * net->crop + x;
            net->output[k] /= net->total_weight[k];
            const float error = net->output[k] - sample->clean[k];
            loss += share * sample->importance[k] * error * error;
            net->d_output[k] = 2 * share * sample->importance[k] * error / net->total_weight[k];
        }
    for (size_t k = 0; k < area_of(net); k++)
        net->output[k] *= -net->d_output[k];
    clear(net, net->d_weight);
    add_box_sum(net, net->output, 1, net->d_weight);
    for (int j = 0; j < net->n; j++)
        sparse_gather_and_dot(
            net->size, net->d_output, net->crop, terms_of(net, j), d_synthesis + (size_t)j * net->n,
            net->atoms + (size_t)j * net->size * ATOM_ROW, net->dot + net->first[j]);
    for (int i = 0; i < net->first[net->n]; i++)
        net->d_weight[net->at[i]] += net->dot[i] * net->c[i] * net->z[i];
    return loss;
}

static size_t dense_index(const Network *net, int j, int at)
{
    return (size_t)j * net->patches + (size_t)(at / net->crop) * net->across + at % net->crop;
}

static double loss_before_aggregation(Network *net, const float *synthesis, const Sample *sample,
                                      float *d_synthesis)
{
    const int n = net->n, patches = net->patches;
    float *const shrunk = net->coefficients, *const errors = net->columns;
    memset(shrunk, 0, (size_t)n * patches * sizeof(float));
    for (int j = 0; j < n; j++)
        for (int i = net->first[j]; i < net->first[j + 1]; i++)
            shrunk[dense_index(net, j, net->at[i])] = net->value[i];
    cblas_sgemm(CblasRowMajor, CblasTrans, CblasNoTrans, n, patches, n, 1, synthesis, n, shrunk,
                patches, 0, errors, patches);
    const float share = 1 / ((float)n * (float)patches);
    double loss = 0;
    float *entry = errors;
    for (int k = 0; k < n; k++)
        for (int y = 0; y < net->across; y++)
            for (int x = 0; x < net->across; x++, entry++) {
                const int pixel = (y + k / net->size) * net->crop + x + k % net->size;
                const float error = *entry - sample->clean[pixel];
                loss += share * sample->importance[pixel] * error * error;
                *entry = 2 * share * sample->importance[pixel] * error;
            }
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, n, n, patches, 1, shrunk, patches, errors,
                patches, 0, d_synthesis, n);
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, patches, n, 1, synthesis, n, errors,
                patches, 0, shrunk, patches);
    for (int j = 0; j < n; j++)
        for (int i = net->first[j]; i < net->first[j + 1]; i++)
            net->dot[i] = shrunk[dense_index(net, j, net->at[i])];
    clear(net, net->d_weight);
    return loss;
}

/* Turns `value` into dL/dc, and returns the derivative by the logarithm of the threshold. */
VECTORISED static float backpropagate_shrinkage(const Network *net, int j, int m)
{
    const float steepness = j == 0 ? 0 : (float)(2 * m) / (1 - zeta_floor);
    const float *const weight = net->weight, *const d_weight = net->d_weight;
    const float *const c = net->c, *const z = net->z, *const dot = net->dot;
    const int *const at = net->at;
    float *const d_c = net->value;
    const int first = net->first[j], end = net->first[j + 1];
    float d_log_lambda = 0;
#pragma omp simd reduction(+ : d_log_lambda)
    for (int i = first; i < end; i++) {
        const float w = weight[at[i]];
        const float zeta = z[i] * (1 - zeta_floor) + zeta_floor;
        const float d_z = w * (dot[i] * c[i] - w * d_weight[at[i]]);
        const float d_log_c = d_z * steepness * zeta * (1 - zeta);
        d_c[i] = w * dot[i] * z[i] + d_log_c * c[i] / (c[i] * c[i] + 1e-20F);
        d_log_lambda -= d_log_c;
    }
    return d_log_lambda;
}

double network_run(Network *network, const Matrices *matrices, int m, const Sample *sample,
                   const Matrices *gradient)
{
    set_thresholds(network, matrices->analysis, sample);
    analyse(network, matrices->analysis, sample->noisy);
    shrink(network, m);
    weigh(network);
    const double loss =
        (network->before_aggregation ? loss_before_aggregation : loss_after_aggregation)(
            network, matrices->synthesis, sample, gradient->synthesis);
    for (int j = 0; j < network->n; j++) {
        network->d_lambda[j] = backpropagate_shrinkage(network, j, m) / network->lambda[j];
        sparse_gather(network->size, sample->noisy, network->crop, terms_of(network, j),
                      gradient->analysis + (size_t)j * network->n);
    }
    if (sample->covariance)
        backpropagate_thresholds(network, matrices->analysis, gradient->analysis);
    return loss;
}
