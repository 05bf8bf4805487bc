#include "tools/training/transform/model.h"

#include <cblas.h>

#include "tools/common/files.h"
#include "tools/common/matrix.h"

Model *model_new(int size, Orthonormal orthonormal, Thresholds thresholds, float beta)
{
    const int n = size * size;
    Model *const model = g_new(Model, 1);
    *model = (Model){.size = size,
                     .n = n,
                     .orthonormal = orthonormal,
                     .thresholds = thresholds,
                     .beta = beta,
                     .parameters = g_new0(float, (size_t)n *(n + 1)),
                     .matrices = {matrix_new(n), matrix_new(n)},
                     .dct = matrix_dct(size),
                     .unscaled = matrix_new(n),
                     .u = matrix_new(n),
                     .singular = g_new(float, n),
                     .vt = matrix_new(n)};
    for (int j = 0; j < n; j++)
        model->parameters[j * n + j] = 1;
    return model;
}

void model_free(Model *model)
{
    float *const blocks[] = {model->parameters,         model->matrices.analysis,
                             model->matrices.synthesis, model->dct,
                             model->unscaled,           model->u,
                             model->singular,           model->vt};
    for (size_t i = 0; i < G_N_ELEMENTS(blocks); i++)
        g_free(blocks[i]);
    g_free(model);
}

void model_constrain(const Model *model, float *change)
{
    for (int j = 0; j < model->n; j++) {
        change[(size_t)j * model->n] = 0;
        if (model->orthonormal != ORTHONORMAL_NO)
            change[j] = 0;
    }
}

static void nearest_orthonormal(const Model *model, const float *matrix, float *out)
{
    matrix_svd(model->n, matrix, model->u, model->singular, model->vt);
    matrix_multiply(model->n, A_B, model->u, model->vt, out);
}

void model_start_random(Model *model, Random *random)
{
    /* Made orthonormal, because a Gaussian matrix is close to singular. */
    const int n = model->n;
    for (int j = 1; j < n; j++)
        for (int k = 1; k < n; k++)
            model->parameters[j * n + k] = random_normal(random);
    nearest_orthonormal(model, model->parameters, model->parameters);
}

void model_start_from(Model *model, const DnTransform *transform)
{
    const int size = transform->size, n = size * size, common = dn_min(size, model->size);
    g_autofree float *dct = matrix_dct(size);
    g_autofree float *given = matrix_new(n);
    matrix_multiply(n, A_BT, transform->analysis, dct, given);
    for (int j = 0; j < common * common; j++)
        for (int k = 1; k < common * common; k++) {
            const int to_row = j / common * model->size + j % common;
            const int to_column = k / common * model->size + k % common;
            model->parameters[to_row * model->n + to_column] =
                given[(j / common * size + j % common) * n + k / common * size + k % common];
        }
    if (model->orthonormal != ORTHONORMAL_NO)
        for (int k = 1; k < model->n; k++)
            model->parameters[k] = 0;
}

static float threshold_factor(const Model *model, int j)
{
    const float *const logarithms = model->parameters + (size_t)model->n * model->n;
    return j == 0 ? 1 : expf(logarithms[model->thresholds == THRESHOLDS_EACH ? j : 0]);
}

static void evaluate(Model *model, bool orthonormal)
{
    const int n = model->n;
    float *const analysis = model->matrices.analysis;
    if (orthonormal)
        nearest_orthonormal(model, model->parameters, model->unscaled);
    else
        matrix_copy(n, model->parameters, model->unscaled);
    matrix_multiply(n, A_B, model->unscaled, model->dct, analysis);
    for (int j = 1; j < n; j++)
        cblas_sscal(n, 1 / threshold_factor(model, j), analysis + (size_t)j * n, 1);
    matrix_inverse_transpose(n, analysis, model->matrices.synthesis);
}

void model_evaluate(Model *model)
{
    evaluate(model, model->orthonormal == ORTHONORMAL_DIRECT);
}

/* With S = inverse(transpose(A)): dL/dA -= S transpose(dL/dS) S. */
static void backpropagate_inverse(int n, const float *synthesis, const float *d_synthesis,
                                  float *d_analysis)
{
    g_autofree float *product = matrix_new(n);
    matrix_multiply(n, A_BT, synthesis, d_synthesis, product);
    matrix_accumulate(n, A_B, product, synthesis, -1, 1, d_analysis);
}

/* beta |I - P'P|, summed over all entries, for the P that lacks the thresholds' factors. */
static double add_penalty(const Model *model, float *gradient)
{
    const int n = model->n;
    g_autofree float *synthesis = matrix_new(n);
    g_autofree float *signs = matrix_new(n);
    g_autofree float *d_synthesis = matrix_new(n);
    matrix_inverse_transpose(n, model->unscaled, synthesis);
    matrix_multiply(n, A_BT, synthesis, synthesis, signs);
    double penalty = 0;
    for (int i = 0; i < n * n; i++) {
        const float excess = signs[i] - (float)(i / n == i % n);
        penalty += model->beta * fabsf(excess);
        signs[i] = (float)((excess > 0) - (excess < 0));
    }
    matrix_accumulate(n, A_B, signs, synthesis, 2 * model->beta, 0, d_synthesis);
    backpropagate_inverse(n, synthesis, d_synthesis, gradient);
    return penalty;
}

/* For Q = U V' from M = U diag(s) V', with B = U' dL/dQ V:
 * dL/dM = U [(B_ij - B_ji) / (s_i + s_j)] V'. */
static void backpropagate_projection(const Model *model, float *gradient)
{
    const int n = model->n;
    g_autofree float *work = matrix_new(n);
    g_autofree float *b = matrix_new(n);
    matrix_multiply(n, AT_B, model->u, gradient, work);
    matrix_multiply(n, A_BT, work, model->vt, b);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            work[i * n + j] =
                (b[i * n + j] - b[j * n + i]) / (model->singular[i] + model->singular[j]);
    matrix_multiply(n, A_B, model->u, work, b);
    matrix_multiply(n, A_B, b, model->vt, gradient);
}

double model_backpropagate(const Model *model, const Matrices *partial, float *gradient)
{
    const int n = model->n;
    g_autofree float *d_analysis = matrix_new(n);
    matrix_copy(n, partial->analysis, d_analysis);
    backpropagate_inverse(n, model->matrices.synthesis, partial->synthesis, d_analysis);

    float *const d_logarithms = gradient + (size_t)n * n;
    d_logarithms[0] = 0;
    for (int j = 1; j < n; j++) {
        float *const row = d_analysis + (size_t)j * n;
        d_logarithms[j] = 0;
        if (model->thresholds != THRESHOLDS_FIXED)
            d_logarithms[model->thresholds == THRESHOLDS_EACH ? j : 0] -=
                cblas_sdot(n, row, 1, model->matrices.analysis + (size_t)j * n, 1);
        cblas_sscal(n, 1 / threshold_factor(model, j), row, 1);
    }

    matrix_multiply(n, A_BT, d_analysis, model->dct, gradient);
    if (model->orthonormal == ORTHONORMAL_DIRECT)
        backpropagate_projection(model, gradient);
    const double penalty =
        model->orthonormal == ORTHONORMAL_PENALTY ? add_penalty(model, gradient) : 0;
    model_constrain(model, gradient);
    return penalty;
}

DnTransform *model_export(Model *model, DnNoiseModel trained_for, float factor)
{
    evaluate(model, model->orthonormal != ORTHONORMAL_NO);
    const int n = model->n;
    cblas_sscal(n * (n - 1), factor, model->matrices.synthesis + n, 1);
    DnTransform *transform;
    require_ok(dn_transform_new(model->size, trained_for, model->matrices.synthesis, &transform),
               "training diverged (try a lower --rate)");
    return transform;
}
