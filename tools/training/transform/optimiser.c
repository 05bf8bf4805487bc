#include "tools/training/transform/optimiser.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#include "tools/common/matrix.h"

static const float momentum_decay = 0.9F;
static const float variance_decay = 0.99F;
static const float covariance_decay = 0.995F;

enum {
    REFRESH_STEPS = 40, /* Between new eigenvectors. */
};

typedef struct {
    float *momentum, *variance;      /* n * n + n each. */
    float *rows, *columns;           /* Covariances of the gradient. */
    float *row_basis, *column_basis; /* Their eigenvectors. */
} State;

static State state_of(Optimiser *optimiser)
{
    const size_t square = (size_t)optimiser->n * optimiser->n, count = square + optimiser->n;
    float *const start = optimiser->state, *const squares = start + 2 * count;
    return (State){start,
                   start + count,
                   squares,
                   squares + square,
                   squares + 2 * square,
                   squares + 3 * square};
}

Optimiser *optimiser_new(OptimiserKind kind, int n)
{
    const size_t length = 6 * (size_t)n * n + 2 * (size_t)n;
    Optimiser *const optimiser = g_malloc0(sizeof *optimiser + length * sizeof(float));
    *optimiser = (Optimiser){kind, n, length};
    const State state = state_of(optimiser);
    for (int i = 0; i < n; i++)
        state.row_basis[i * n + i] = state.column_basis[i * n + i] = 1;
    return optimiser;
}

/* matrix = transpose(left) * matrix * right, or the reverse rotation. */
static void rotate(int n, const float *left, const float *right, gboolean reverse, float *matrix)
{
    g_autofree float *half = matrix_new(n);
    matrix_multiply(n, reverse ? A_B : AT_B, left, matrix, half);
    matrix_multiply(n, reverse ? A_BT : A_B, half, right, matrix);
}

/* Replaces `basis` with the eigenvectors of `covariance`, and returns old' * new. */
static float *renew_basis(int n, const float *covariance, float *basis)
{
    g_autofree float *old = matrix_new(n);
    matrix_copy(n, basis, old);
    matrix_eigenvectors(n, covariance, basis);
    float *const change = matrix_new(n);
    matrix_multiply(n, AT_B, old, basis, change);
    return change;
}

/* Both moments live in the rotated space, so they move with it. */
static void refresh(int n, const State *state)
{
    g_autofree float *left = renew_basis(n, state->rows, state->row_basis);
    g_autofree float *right = renew_basis(n, state->columns, state->column_basis);
    rotate(n, left, right, FALSE, state->momentum);
    for (int i = 0; i < n * n; i++) {
        left[i] *= left[i];
        right[i] *= right[i];
    }
    rotate(n, left, right, FALSE, state->variance);
}

void optimiser_direct(Optimiser *optimiser, int step, float *gradient)
{
    const int n = optimiser->n;
    const State state = state_of(optimiser);
    const gboolean rotated = optimiser->kind == OPTIMISER_SOAP;
    if (rotated) {
        matrix_accumulate(n, A_BT, gradient, gradient, 1, covariance_decay, state.rows);
        matrix_accumulate(n, AT_B, gradient, gradient, 1, covariance_decay, state.columns);
        if (step % REFRESH_STEPS == REFRESH_STEPS - 1)
            refresh(n, &state);
        rotate(n, state.row_basis, state.column_basis, FALSE, gradient);
    }
    const float momentum_gain = 1 / (1 - powf(momentum_decay, (float)step + 1));
    const float variance_gain = 1 / (1 - powf(variance_decay, (float)step + 1));
    for (int i = 0; i < n * n + n; i++) {
        state.momentum[i] += (1 - momentum_decay) * (gradient[i] - state.momentum[i]);
        state.variance[i] += (1 - variance_decay) * (gradient[i] * gradient[i] - state.variance[i]);
        gradient[i] =
            momentum_gain * state.momentum[i] / (sqrtf(variance_gain * state.variance[i]) + 1e-8F);
    }
    if (rotated)
        rotate(n, state.row_basis, state.column_basis, TRUE, gradient);
}
