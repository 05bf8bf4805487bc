/* The fast code against the paper's equations, at every level that this processor has. */
#include <stdlib.h>

#include "core/models/bundled.h"
#include "core/pipeline/hybrid.h"
#include "tests/core/check.h"
#include "tests/core/reference.h"
#include "tests/core/scenes.h"

static const double sigma = 15;

static Picture *noisy_scene(int width, int height, int channels, uint64_t seed)
{
    Random random = {seed};
    Picture *const picture = scene_discs(width, height, channels, &random);
    picture_add_white_noise(picture, sigma, &random);
    return picture;
}

static void check_every_level(const Picture *noisy, const DnSettings *settings,
                              const DnTransform *transform, const Picture *expected)
{
    Picture *const result = picture_copy(noisy);
    for (DnCpu cpu = DN_CPU_PORTABLE; cpu <= DN_CPU_AVX512; cpu++) {
        if (!dn_cpu_supported(cpu))
            continue;
        DnJob job = picture_job(noisy, result, settings);
        job.cpu = cpu;
        job.transform = transform;
        CHECK(dn_denoise(&job) == DN_OK, "level %d", cpu);
        /* Rounding can flip a coefficient that lies on its threshold, in one patch of many. */
        const double error = rms_difference(result, expected, whole(noisy));
        CHECK(error < 0.02, "level %d, size %d: %g levels", cpu, settings->patch_size, error);
    }
    free(result);
}

static void dct_follows_the_equations(void)
{
    for (int channels = 1; channels <= effort(1, 3); channels += 2) {
        Picture *const noisy = noisy_scene(effort(11, 37), effort(9, 29), channels, 1);
        Picture *const expected = reference_denoise(noisy, sigma, NULL, false);
        const DnSettings settings = white_settings(sigma, DN_METHOD_DCT);
        check_every_level(noisy, &settings, NULL, expected);
        free(noisy);
        free(expected);
    }
}

static void dct2net_follows_the_equations_at_every_size(void)
{
    for (int size = DN_PATCH_MIN; size <= DN_PATCH_MAX; size += 2) {
        Picture *const noisy = noisy_scene(effort(8, 35), effort(7, 26), size < 9 ? 3 : 1, size);
        const DnTransform *transform;
        if (CHECK(dn_bundled_transform(size, DN_NOISE_WHITE, &transform) == DN_OK, "%d", size)) {
            Picture *const expected = reference_denoise(noisy, sigma, transform, false);
            DnSettings settings = white_settings(sigma, DN_METHOD_DCT2NET);
            settings.patch_size = size;
            check_every_level(noisy, &settings, NULL, expected);
            /* A given transform sets the size. */
            settings.patch_size = 13;
            check_every_level(noisy, &settings, transform, expected);
            free(expected);
        }
        free(noisy);
    }
}

static void dct2net_follows_them_on_the_thin_lattice(void)
{
    Picture *const noisy = noisy_scene(effort(12, 45), effort(10, 38), 1, 3);
    const DnTransform *transform;
    if (dn_bundled_transform(7, DN_NOISE_WHITE, &transform) != DN_OK)
        abort();
    Picture *const expected = reference_denoise(noisy, sigma, transform, true);
    const DnSettings settings = white_settings(sigma, DN_METHOD_DCT2NET);
    DnJob job = picture_job(noisy, NULL, &settings);
    job.transform = transform;
    DnPlan plan = {0};
    DnTile tile = {.rect = job.region};
    DnWorkspace workspace = {.kernels = dn_kernels(DN_CPU_BEST)};
    const DnLearnedDesign thinned = {DN_NOISE_WHITE, 1, 1, DN_THINNING, 1};
    dn_plan_begin(&plan, &job);
    if (dn_plan_finish(&plan, &job, thinned) == DN_OK &&
        dn_tile_load(&tile, &job.layer, 1, (DnReach){.source = DN_PATCH_MAX}, (DnEncoding){0}) ==
            DN_OK &&
        dn_hybrid_dilate(&tile, &plan, dn_scratch_of(&workspace)) == DN_OK &&
        dn_hybrid_dct2net(&tile, &plan, dn_scratch_of(&workspace)) == DN_OK) {
        for (int i = 0; i < noisy->width * noisy->height; i++)
            noisy->pixels[i] = *dn_at(&tile.learned[0], i % noisy->width, i / noisy->width);
    }
    const double error = rms_difference(noisy, expected, whole(noisy));
    CHECK(error < 0.05, "%g levels", error);
    dn_workspace_release(&workspace);
    dn_tile_release(&tile);
    dn_plan_release(&plan);
    free(noisy);
    free(expected);
}

static void masks_follow_their_definitions(void)
{
    for (int trial = 0; trial < effort(2, 12); trial++) {
        Picture *const noisy =
            noisy_scene(effort(48, 120), effort(40, 90), trial % 3 ? 1 : 3, trial);
        DnSettings settings = white_settings(sigma, DN_METHOD_DCT);
        Picture *const rough = denoised(noisy, &settings);
        settings.method = DN_METHOD_HYBRID;
        settings.output = DN_OUTPUT_MASK;
        settings.classifier = trial % 2 ? DN_CLASSIFIER_TV : DN_CLASSIFIER_CANNY;
        settings.dilation = 1 + trial / 2 * 2;
        settings.edge_threshold = 0.06 + 0.01 * trial;
        Picture *const mask = denoised(noisy, &settings), *const expected =
                                                              reference_mask(rough, &settings);
        const int area = noisy->width * noisy->height;
        int wrong = 0, set = 0;
        for (int i = 0; i < area; i++) {
            wrong += mask->pixels[i * mask->channels] != expected->pixels[i];
            set += expected->pixels[i] > 0;
        }
        CHECK(set > 0 && set < area, "trial %d: %d pixels set", trial, set);
        CHECK(wrong <= set / 100, "trial %d: %d of %d differ", trial, wrong, set);
        free(noisy);
        free(rough);
        free(mask);
        free(expected);
    }
}

static void the_hybrid_is_dct2net_under_the_mask_and_the_dct_elsewhere(void)
{
    Picture *const noisy = noisy_scene(effort(40, 110), effort(30, 80), 3, 7);
    Picture *parts[3];
    DnSettings settings = white_settings(sigma, DN_METHOD_HYBRID);
    settings.patch_size = effort(5, 13);
    for (settings.method = DN_METHOD_HYBRID; settings.method <= DN_METHOD_DCT; settings.method++)
        parts[settings.method] = denoised(noisy, &settings);
    settings.method = DN_METHOD_HYBRID;
    settings.output = DN_OUTPUT_MASK;
    Picture *const mask = denoised(noisy, &settings);
    size_t under = 0;
    for (size_t i = 0; i < picture_length(noisy); i++) {
        const DnMethod method = mask->pixels[i] > 0 ? DN_METHOD_DCT2NET : DN_METHOD_DCT;
        under += method == DN_METHOD_DCT2NET;
        CHECK(fabsf(parts[DN_METHOD_HYBRID]->pixels[i] - parts[method]->pixels[i]) < 1e-6F, "%d",
              (int)i);
    }
    CHECK(under > 0 && under < picture_length(noisy), "%d under the mask", (int)under);
    for (size_t i = 0; i < COUNT(parts); i++)
        free(parts[i]);
    free(mask);
    free(noisy);
}

int main(void)
{
    static const Test tests[] = {
        TEST(dct_follows_the_equations),
        TEST(dct2net_follows_the_equations_at_every_size),
        TEST(dct2net_follows_them_on_the_thin_lattice),
        TEST(masks_follow_their_definitions),
        TEST(the_hybrid_is_dct2net_under_the_mask_and_the_dct_elsewhere),
    };
    return run_tests(tests, COUNT(tests));
}
