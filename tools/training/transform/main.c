/* dct2net-train: the training loop. */
#include <cblas.h>
#include <omp.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "tools/common/files.h"
#include "tools/common/matrix.h"
#include "tools/training/transform/checkpoint.h"
#include "tools/training/transform/samples.h"

typedef struct {
    Network *network;
    Sample sample;
} Worker;

typedef struct {
    Matrices gradient;
    double loss;
} CropResult;

typedef struct {
    const Recipe *recipe;
    TrainingSet set;
    Model *model;
    Optimiser *optimiser;
    Worker *workers;     /* One for each thread. */
    CropResult *results; /* One for each crop, so that the order of the sum is fixed. */
    float *change;
} Run;

static Model *start_model(const Recipe *recipe)
{
    Model *const model =
        model_new(recipe->size, recipe->orthonormal, recipe->thresholds, (float)recipe->beta);
    if (strcmp(recipe->start, "random") == 0) {
        Random random = random_stream((uint64_t)recipe->seed, UINT64_MAX);
        model_start_random(model, &random);
    } else if (strcmp(recipe->start, "dct") != 0) {
        DnTransform *const transform = load_transform(recipe->start);
        model_start_from(model, transform);
        dn_transform_free(transform);
    }
    return model;
}

static Run run_new(const Recipe *recipe)
{
    const int n = recipe->size * recipe->size;
    const Run run = {.recipe = recipe,
                     .set = training_set_load(recipe),
                     .model = start_model(recipe),
                     .optimiser = optimiser_new(recipe->optimiser, n),
                     .workers = g_new(Worker, recipe->threads),
                     .results = g_new(CropResult, recipe->batch),
                     .change = g_new(float, (size_t)n *(n + 1))};
    for (int i = 0; i < recipe->threads; i++)
        run.workers[i] = (Worker){
            network_new(recipe->size, recipe->crop, recipe->loss == LOSS_PATCHES, recipe->thinned),
            sample_new(recipe)};
    for (int i = 0; i < recipe->batch; i++)
        run.results[i].gradient = (Matrices){matrix_new(n), matrix_new(n)};
    return run;
}

static void run_clear(Run *run)
{
    for (int i = 0; i < run->recipe->threads; i++) {
        network_free(run->workers[i].network);
        sample_clear(&run->workers[i].sample);
    }
    for (int i = 0; i < run->recipe->batch; i++) {
        g_free(run->results[i].gradient.analysis);
        g_free(run->results[i].gradient.synthesis);
    }
    training_set_clear(&run->set);
    model_free(run->model);
    g_free(run->optimiser);
    g_free(run->workers);
    g_free(run->results);
    g_free(run->change);
}

/* A short warm-up, then half a cosine. */
static double rate_at(const Recipe *recipe, int step)
{
    const double done = (step + 0.5) / recipe->steps;
    return recipe->rate * fmin(1, done / 0.02) * (1 + cos(DN_PI * done)) / 2;
}

/* A soft shrinkage gives quiet gradients; a hard one is what the plug-in uses. */
static int m_at(const Recipe *recipe, int step)
{
    const double ratio = (double)recipe->last_m / recipe->first_m;
    return (int)lround(recipe->first_m * pow(ratio, (step + 0.5) / recipe->steps));
}

/* Returns the mean loss of the batch. */
static double take_step(Run *run, int step)
{
    const Recipe *const recipe = run->recipe;
    const int n = run->model->n;
    model_evaluate(run->model);
#pragma omp parallel for schedule(dynamic) num_threads(recipe->threads)
    for (int i = 0; i < recipe->batch; i++) {
        Worker *const worker = &run->workers[omp_get_thread_num()];
        Random random = random_stream((uint64_t)recipe->seed, (uint64_t)step * recipe->batch + i);
        sample_draw(&worker->sample, &run->set, recipe, &random);
        run->results[i].loss =
            network_run(worker->network, &run->model->matrices, m_at(recipe, step), &worker->sample,
                        &run->results[i].gradient);
    }
    CropResult *const sum = run->results;
    for (int i = 1; i < recipe->batch; i++) {
        cblas_saxpy(n * n, 1, run->results[i].gradient.analysis, 1, sum->gradient.analysis, 1);
        cblas_saxpy(n * n, 1, run->results[i].gradient.synthesis, 1, sum->gradient.synthesis, 1);
        sum->loss += run->results[i].loss;
    }
    cblas_sscal(n * n, 1 / (float)recipe->batch, sum->gradient.analysis, 1);
    cblas_sscal(n * n, 1 / (float)recipe->batch, sum->gradient.synthesis, 1);
    model_backpropagate(run->model, &sum->gradient, run->change);
    optimiser_direct(run->optimiser, step, run->change);
    model_constrain(run->model, run->change);
    cblas_saxpy(n * n + n, (float)-rate_at(recipe, step), run->change, 1, run->model->parameters,
                1);
    return sum->loss / recipe->batch;
}

static void save_output(const Run *run)
{
    DnTransform *const transform =
        model_export(run->model, run->recipe->noise, (float)run->recipe->threshold_factor);
    save_transform(transform, run->recipe->output);
    dn_transform_free(transform);
}

int main(int argc, char **argv)
{
    const Recipe recipe = recipe_parse(argc, argv);
    openblas_set_num_threads(1);
    Run run = run_new(&recipe);
    g_autofree char *description = recipe_describe(&recipe);
    printf("dct2net-train %s\n", description);

    int done = recipe.resume ? checkpoint_load(&recipe, run.model, run.optimiser) : 0;
    const int last = dn_min(recipe.steps, recipe.stop_after);
    while (done < last) {
        const int count = dn_min(recipe.report_every, last - done);
        double loss = 0;
        for (int i = 0; i < count; i++)
            loss += take_step(&run, done++);
        save_output(&run);
        checkpoint_save(&recipe, done, run.model, run.optimiser);
        printf("step %d of %d, loss %.4f, %.0f s of processor time\n", done, recipe.steps,
               loss / count, (double)clock() / CLOCKS_PER_SEC);
        (void)fflush(stdout);
    }
    save_output(&run);
    if (done == recipe.steps)
        checkpoint_remove(&recipe);
    run_clear(&run);
    return 0;
}
