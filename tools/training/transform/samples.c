#include "tools/training/transform/samples.h"

#include <stdlib.h>

#include "tools/common/files.h"
#include "tools/common/matrix.h"
#include "tools/training/transform/exposure.h"
#include "tools/training/transform/sparse.h"

/* Simulating a camera takes longer than a step, so each photograph serves several crops. */
enum {
    CROPS_PER_EXPOSURE = 12,
    MOST_EXPOSURES = 3000,
    CROP_ROOM = 32,
};

static const float least_sigma = 1, greatest_sigma = 55;

/* The hybrid's mask, as it finds it on the picture under a middling noise. */
static Picture *classify(const Picture *clean, uint64_t stream)
{
    DnSettings settings = dn_settings_default();
    settings.noise_model = DN_NOISE_WHITE;
    settings.sigma = 20;
    settings.output = DN_OUTPUT_MASK;
    Picture *const noisy = picture_copy(clean), *const mask = picture_copy(clean);
    Random random = random_stream(0, stream);
    picture_add_white_noise(noisy, settings.sigma, &random);
    require_ok(picture_denoise(noisy, mask, &settings, NULL), "classifying a picture");
    free(noisy);
    return mask;
}

static GPtrArray *load_sources(const Recipe *recipe)
{
    GPtrArray *const sources = g_ptr_array_new_with_free_func(free);
    for (char **folder = recipe->folders; *folder; folder++) {
        g_autoptr(GPtrArray) paths = list_pictures(*folder);
        for (guint i = 0; i < paths->len; i++) {
            const char *const path = paths->pdata[i];
            Picture *const loaded = load_picture(path);
            if (dn_min(loaded->width, loaded->height) < recipe->crop)
                fail("%s is smaller than a crop of %d pixels: remove it or lower --crop", path,
                     recipe->crop);
            g_ptr_array_add(sources, loaded);
        }
    }
    return sources;
}

TrainingSet training_set_load(const Recipe *recipe)
{
    const TrainingSet set = {g_ptr_array_new_with_free_func(free),
                             g_ptr_array_new_with_free_func(free),
                             g_ptr_array_new_with_free_func(exposure_free)};
    g_autoptr(GPtrArray) sources = load_sources(recipe);
    const bool camera = recipe->noise == DN_NOISE_CAMERA;
    const int64_t crops = (int64_t)recipe->steps * recipe->batch;
    const guint count =
        camera ? (guint)MIN(crops / CROPS_PER_EXPOSURE + 1, MOST_EXPOSURES) : sources->len;
    for (guint i = 0; i < count; i++) {
        const Picture *picture = sources->pdata[i % sources->len];
        if (camera) {
            Random random = random_stream(~(uint64_t)recipe->seed, i);
            Exposure *const exposure =
                exposure_new(sources->pdata[random_below(&random, (int)sources->len)],
                             recipe->crop + CROP_ROOM, &random);
            g_ptr_array_add(set.exposures, exposure);
            picture = exposure->truth;
        }
        g_ptr_array_add(set.pictures, picture_grey(picture));
        if (recipe->loss == LOSS_CONTOURS || recipe->loss == LOSS_FLAT)
            g_ptr_array_add(set.masks, classify(set.pictures->pdata[i], i));
    }
    return set;
}

void training_set_clear(TrainingSet *set)
{
    g_ptr_array_unref(set->pictures);
    g_ptr_array_unref(set->masks);
    g_ptr_array_unref(set->exposures);
}

Sample sample_new(const Recipe *recipe)
{
    const size_t length = (size_t)recipe->crop * recipe->crop + ATOM_ROW;
    const bool white = recipe->noise == DN_NOISE_WHITE;
    return (Sample){.noisy = g_new0(float, length),
                    .clean = g_new0(float, length),
                    .importance = g_new0(float, length),
                    .covariance = white ? NULL : matrix_new(recipe->size * recipe->size)};
}

void sample_clear(Sample *sample)
{
    g_free(sample->noisy);
    g_free(sample->clean);
    g_free(sample->importance);
    g_free(sample->covariance);
}

/* A random square, in one of its eight flips and rotations. Returns its exposure, if it has one. */
static const Exposure *crop(Sample *sample, const TrainingSet *set, const Recipe *recipe,
                            Random *random)
{
    const int side = recipe->crop, which = random_below(random, (int)set->pictures->len);
    const Picture *const picture = set->pictures->pdata[which];
    const Picture *const mask = set->masks->len ? set->masks->pdata[which] : NULL;
    const Exposure *const exposure = set->exposures->len ? set->exposures->pdata[which] : NULL;
    const int left = random_below(random, picture->width - side + 1);
    const int top = random_below(random, picture->height - side + 1);
    const int turn = random_below(random, 8);
    for (int y = 0; y < side; y++)
        for (int x = 0; x < side; x++) {
            const int u = turn & 1 ? side - 1 - x : x, v = turn & 2 ? side - 1 - y : y;
            const size_t from = turn & 4 ? picture_index(picture, left + v, top + u)
                                         : picture_index(picture, left + u, top + v);
            sample->clean[y * side + x] = (picture->pixels[from] - 0.5F) * DN_LEVELS;
            if (exposure)
                sample->noisy[y * side + x] =
                    sample->clean[y * side + x] + exposure->noise->pixels[from] * DN_LEVELS;
            sample->importance[y * side + x] =
                (float)(!mask || (mask->pixels[from] > 0) == (recipe->loss == LOSS_CONTOURS));
        }
    return exposure;
}

void sample_draw(Sample *sample, const TrainingSet *set, const Recipe *recipe, Random *random)
{
    const Exposure *const exposure = crop(sample, set, recipe, random);
    const int area = recipe->crop * recipe->crop;
    float expected_error;
    if (exposure) {
        /* A blind measurement misjudges the strength. */
        sample->sigma = exposure->sigma * expf(random_between(random, -0.2F, 0.2F));
        exposure_covariance(exposure, recipe->size, sample->covariance);
        expected_error = powf(exposure->sigma + 1, 1.5F);
    } else {
        sample->sigma = random_between(random, least_sigma, greatest_sigma);
        for (int k = 0; k < area; k++)
            sample->noisy[k] = sample->clean[k] + sample->sigma * random_normal(random);
        expected_error = sample->sigma + 20;
    }
    /* Keeps the strongest noise from deciding the transform alone. */
    for (int k = 0; !recipe->plain_error && k < area; k++)
        sample->importance[k] /= expected_error;
}
