/* The trainer's gradient against finite differences, through every option that changes it. */
#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "tests/core/check.h"
#include "tests/core/scenes.h"
#include "tools/common/matrix.h"
#include "tools/training/transform/exposure.h"
#include "tools/training/transform/samples.h"

enum {
    M = 2,
};

typedef struct {
    Model *model;
    Network *network;
    Sample sample;
    Matrices partial;
} Problem;

static double loss_of(Problem *problem, float *gradient)
{
    model_evaluate(problem->model);
    const double loss = network_run(problem->network, &problem->model->matrices, M,
                                    &problem->sample, &problem->partial);
    return loss + model_backpropagate(problem->model, &problem->partial, gradient);
}

static double slope_along(Problem *problem, const float *direction, size_t count, float step)
{
    float *const parameters = problem->model->parameters;
    g_autofree float *start = g_memdup2(parameters, count * sizeof(float));
    g_autofree float *unused = g_new(float, count);
    double losses[2];
    for (int side = 0; side < 2; side++) {
        for (size_t i = 0; i < count; i++)
            parameters[i] = start[i] + (side ? step : -step) * direction[i];
        losses[side] = loss_of(problem, unused);
    }
    memcpy(parameters, start, count * sizeof(float));
    return (losses[1] - losses[0]) / (2 * step);
}

static void check_gradient(Recipe recipe)
{
    recipe.crop = 2 * recipe.size + 14;
    const int n = recipe.size * recipe.size;
    const size_t square = (size_t)n * n, count = square + n;
    Random random = {(uint64_t)recipe.size};
    TrainingSet set = {g_ptr_array_new_with_free_func(free), g_ptr_array_new(),
                       g_ptr_array_new_with_free_func(exposure_free)};
    g_ptr_array_add(set.pictures, scene_discs(recipe.crop, recipe.crop, 1, &random));
    if (recipe.noise == DN_NOISE_CAMERA)
        g_ptr_array_add(set.exposures, exposure_new(set.pictures->pdata[0], recipe.crop, &random));
    Problem problem = {
        model_new(recipe.size, recipe.orthonormal, recipe.thresholds, 0.02F),
        network_new(recipe.size, recipe.crop, recipe.loss == LOSS_PATCHES, recipe.thinned),
        sample_new(&recipe),
        {matrix_new(n), matrix_new(n)}};
    sample_draw(&problem.sample, &set, &recipe, &random);
    for (int k = 0; k < recipe.crop * recipe.crop; k++)
        problem.sample.importance[k] *= random_between(&random, 0, 2);
    /* Away from the DCT, whose symmetries would hide a transposed term. */
    g_autofree float *direction = g_new(float, count);
    for (size_t i = 0; i < count; i++)
        direction[i] = 0.2F * random_normal(&random) / (float)recipe.size;
    model_constrain(problem.model, direction);
    for (size_t i = 0; i < count; i++)
        problem.model->parameters[i] += direction[i];

    g_autofree float *gradient = g_new(float, count);
    loss_of(&problem, gradient);
    for (int trial = 0; trial < (recipe.thresholds == THRESHOLDS_FIXED ? 3 : 4); trial++) {
        /* Leaning towards the gradient, so that the slope stands clear of float rounding. */
        const size_t first = trial < 3 ? 0 : square, end = trial < 3 ? square : count;
        double length = 0, slope = 0;
        for (size_t i = first; i < end; i++)
            length += (double)gradient[i] * gradient[i];
        for (size_t i = 0; i < count; i++)
            direction[i] =
                i < first || i >= end
                    ? 0
                    : gradient[i] / sqrt(length) + 2 * random_normal(&random) / sqrt(end - first);
        model_constrain(problem.model, direction);
        for (size_t i = 0; i < count; i++)
            slope += (double)direction[i] * gradient[i];
        const double numeric = slope_along(&problem, direction, count, 2e-3F);
        CHECK(fabs(numeric - slope) < 0.02 * sqrt(length), "size %d, trial %d: %g, not %g",
              recipe.size, trial, numeric, slope);
    }
    model_free(problem.model);
    network_free(problem.network);
    sample_clear(&problem.sample);
    g_free(problem.partial.analysis);
    g_free(problem.partial.synthesis);
    training_set_clear(&set);
}

static void after_aggregation_at_every_size(void)
{
    for (int size = DN_PATCH_MIN; size <= DN_PATCH_MAX; size += 2)
        check_gradient((Recipe){.size = size, .noise = DN_NOISE_WHITE});
}

static void under_camera_noise(void)
{
    check_gradient((Recipe){.size = 7, .noise = DN_NOISE_CAMERA});
    check_gradient((Recipe){.size = 7, .noise = DN_NOISE_CAMERA, .thinned = true});
}

static void before_aggregation(void)
{
    check_gradient((Recipe){.size = 5, .noise = DN_NOISE_WHITE, .loss = LOSS_PATCHES});
}

static void with_the_penalty_and_one_threshold(void)
{
    check_gradient((Recipe){.size = 5,
                            .noise = DN_NOISE_WHITE,
                            .orthonormal = ORTHONORMAL_PENALTY,
                            .thresholds = THRESHOLDS_ONE});
}

static void with_the_direct_parametrisation_and_many_thresholds(void)
{
    check_gradient((Recipe){.size = 5,
                            .noise = DN_NOISE_WHITE,
                            .orthonormal = ORTHONORMAL_DIRECT,
                            .thresholds = THRESHOLDS_EACH});
}

int main(void)
{
    static const Test tests[] = {
        TEST(after_aggregation_at_every_size),
        TEST(under_camera_noise),
        TEST(before_aggregation),
        TEST(with_the_penalty_and_one_threshold),
        TEST(with_the_direct_parametrisation_and_many_thresholds),
    };
    return run_tests(tests, COUNT(tests));
}
