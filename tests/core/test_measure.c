/* Blind measurement, on noise whose truth is known. */
#include <stdlib.h>
#include <string.h>

#include "core/models/bundled.h"
#include "core/noise/spectrum.h"
#include "tests/core/check.h"
#include "tests/core/scenes.h"
#include "tools/simulator/edits.h"
#include "tools/simulator/scenery.h"

static bool near(double value, double truth, double share)
{
    return fabs(value / truth - 1) <= share;
}

static void white_noise_reads_as_white(void)
{
    for (int trial = 0; trial < effort(2, 8); trial++) {
        Random random = random_stream(1, trial);
        const double sigma = trial < 4 ? 4 : 30;
        Picture *const picture = scene_discs(200, 160, 1 + trial % 4, &random);
        picture_add_white_noise(picture, sigma, &random);
        const DnProfile profile = measured(picture);
        CHECK(near(profile.sigma, sigma, trial < 4 ? 0.1 : 0.05), "%g for %g", profile.sigma,
              sigma);
        CHECK(dn_spectrum_is_white(&profile), "trial %d", trial);
        free(picture);
    }
}

static void camera_noise_reads_at_its_strength_and_scale(void)
{
    for (int channels = 1; channels <= 3; channels += 2) {
        Random random = {2};
        Picture *const picture = scene_discs(256, 200, channels, &random);
        add_camera_noise(picture, 8, &random);
        const DnProfile profile = measured(picture);
        CHECK(near(profile.sigma, 8, 0.15), "%g", profile.sigma);
        CHECK(!dn_spectrum_is_white(&profile), "%d channels", channels);
        /* A Gaussian of deviation d passes exp(-2 (pi d f)^2). */
        const double fall =
            dn_profile_spectrum_at(&profile, 0, 0.3) / dn_profile_spectrum_at(&profile, 0, 0.2);
        CHECK(near(fall, exp(-2 * pow(DN_PI * 0.75, 2) * (0.09 - 0.04)), 0.15), "%g", fall);
        if (channels == 3)
            CHECK(dn_profile_spectrum_at(&profile, 1, 0.05) >
                      5 * dn_profile_spectrum_at(&profile, 1, 0.25),
                  "blotches");
        free(picture);
    }
}

static void a_white_floor_does_not_hide_coarser_noise(void)
{
    for (int trial = 0; trial < effort(2, 6); trial++) {
        Random random = random_stream(8, trial);
        Picture *const picture = scene_discs(200, 160, trial % 2 ? 1 : 3, &random);
        add_camera_noise(picture, 8, &random);
        const double floor = (const double[]){2, 0.3, 4}[trial / 2];
        picture_add_white_noise(picture, floor, &random);
        const double sigma = measured(picture).sigma;
        /* Grain without colour could be texture, and reads lower. */
        CHECK(near(sigma, hypot(8, floor), trial % 2 ? 0.25 : 0.2), "trial %d: %g", trial, sigma);
        free(picture);
    }
}

static void weak_chroma_noise_marks_a_jpeg_even_at_a_reduced_size(void)
{
    DnProfile profile = dn_profile_white(3);
    CHECK(dn_spectrum_processing(&profile) == 0, "white");
    for (int b = 0; b < DN_BANDS; b++)
        for (int c = 0; c < DN_CHANNELS; c++)
            profile.spectrum[c][b] = 1 - 1.2 * dn_band_frequency(b);
    CHECK(dn_spectrum_processing(&profile) == 0, "independent channels");
    for (int b = 0; b < DN_BANDS; b++)
        profile.spectrum[1][b] = profile.spectrum[2][b] = profile.spectrum[0][b] / 3;
    CHECK(dn_spectrum_processing(&profile) == 1, "weak chroma");
}

/* Of the curve at a quarter and at three quarters of white, where the noise is 1.25 and 0.75. */
static double shadows_over_highlights(int width, int height)
{
    Random random = {3};
    Picture *const picture = scene_flat(width, height, 3, 0);
    add_camera_noise(picture, 6, &random);
    for (int y = 0; y < picture->height; y++)
        for (int x = 0; x < picture->width; x++)
            for (int c = 0; c < 3; c++) {
                const float level = (float)x / (float)picture->width;
                pixel(picture, x, y)[c] = level + pixel(picture, x, y)[c] * (1.5F - level);
            }
    const DnProfile profile = measured(picture);
    free(picture);
    return profile.curve[0][2] / profile.curve[0][6];
}

static void the_curve_follows_brightness_as_far_as_there_is_evidence(void)
{
    const double small = shadows_over_highlights(384, 128),
                 large = shadows_over_highlights(1024, 768);
    CHECK(near(large, 1.25 / 0.75, 0.15), "%g", large);
    CHECK(small > 1.2 && small < 1.15 * 1.25 / 0.75, "%g", small);
}

typedef enum {
    BLOWN,
    NEARLY_BLOWN,
    NEARLY_BLACK,
    BLACK,
    FLAT_GRAPHIC,
    GRADIENT,
    TRANSPARENT,
    TEXTURE,
    COVERS
} Cover;

static void cover_pixel(Cover cover, int x, int y, float *rgba, Random *random)
{
    const float texture = random_between(random, -0.15F, 0.15F);
    for (int c = 0; c < 3; c++)
        rgba[c] = cover == BLOWN          ? 1
                  : cover == NEARLY_BLOWN ? 0.97F + texture / 40
                  : cover == NEARLY_BLACK ? 0.01F + texture / 40
                  : cover == BLACK        ? 0
                  : cover == FLAT_GRAPHIC ? (x / 40 + y / 40) % 2 ? 0.4F : 0.6F
                  : cover == GRADIENT     ? roundf((float)x) / DN_LEVELS
                  : cover == TRANSPARENT  ? 0.5F + texture / 50
                                          : rgba[c] + texture;
    rgba[3] = cover != TRANSPARENT;
}

/* What the profile says or, `placed`, what is assumed in the middle of the lower half. */
static double at_mid_grey(const Picture *picture, bool placed)
{
    const DnMeasurement found = measurement_of(picture);
    const DnProfile *const profile = &found.profile;
    return profile->sigma * dn_profile_channel_gain(profile, 0) * profile->curve[0][DN_KNOTS / 2] *
           (placed ? sqrtf(dn_map_at(&found.map, picture->width / 2, picture->height * 3 / 4)) : 1);
}

static void half_a_frame_of_anything_else_changes_little(void)
{
    Random random = {4};
    Picture *const noisy = scene_discs(256, 256, 4, &random);
    add_camera_noise(noisy, 6, &random);
    const double truth = at_mid_grey(noisy, false);
    for (Cover cover = BLOWN; cover < COVERS; cover += effort(4, 1)) {
        Picture *const picture = picture_copy(noisy);
        for (int y = 0; y < 131; y++)
            for (int x = 0; x < picture->width; x++)
                cover_pixel(cover, x, y, pixel(picture, x, y), &random);
        /* White texture may as well be a noisier part, which the map then tells from the rest. */
        const double sigma = at_mid_grey(picture, cover == TEXTURE);
        CHECK(near(sigma, truth, 0.16), "cover %d: %g for %g", cover, sigma, truth);
        free(picture);
    }
    free(noisy);
}

static void hidden_colour_has_no_effect(void)
{
    Random random = {5};
    Picture *const picture = scene_discs(128, 96, 4, &random);
    add_camera_noise(picture, 6, &random);
    char texts[2][DN_PROFILE_TEXT_MAX + 1];
    for (int round = 0; round < 2; round++) {
        for (int i = 0; i < 50 * 96; i++)
            for (int c = 0; c < 4; c++)
                pixel(picture, i % 50, i / 50)[c] = c < 3 ? random_between(&random, 0, 1) : 0;
        const DnProfile profile = measured(picture);
        dn_profile_format(&profile, texts[round]);
    }
    CHECK(strcmp(texts[0], texts[1]) == 0, "%s", texts[1]);
    free(picture);
}

static void pictures_without_noise_read_as_clean(void)
{
    Random random = {6};
    Picture *const pictures[] = {scene_flat(64, 64, 3, 0), scene_flat(64, 64, 2, 1),
                                 scene_discs(200, 160, 3, &random), scene_flat(1, 1, 1, 0.5F)};
    for (size_t i = 0; i < COUNT(pictures); i++) {
        picture_round_to_8_bits(pictures[i]);
        const double sigma = measured(pictures[i]).sigma;
        CHECK(sigma < 1, "picture %d: %g", (int)i, sigma);
        free(pictures[i]);
    }
}

static void a_layer_too_small_for_blocks_is_still_measured(void)
{
    static const int sizes[][2] = {{1, 300}, {300, 2}, {15, 15}, {16, 16}, {24, 24}};
    for (size_t i = 0; i < COUNT(sizes); i++) {
        Random random = random_stream(7, i);
        Picture *const picture = scene_flat(sizes[i][0], sizes[i][1], 3, 0.5F);
        picture_add_white_noise(picture, 10, &random);
        const double sigma = measured(picture).sigma;
        CHECK(near(sigma, 10, 0.25), "%d x %d: %g", sizes[i][0], sizes[i][1], sigma);
        free(picture);
    }
}

/* The plug-in's thresholds must be the ones that the trainer assumed: a C a / a a. */
static void learned_thresholds_follow_the_noise_in_each_coefficient(void)
{
    Random random = {2};
    Picture *const noise = scene_flat(256, 256, 1, 0.5F);
    add_camera_noise(noise, 8, &random);
    const DnProfile profile = measured(noise);
    const DnTransform *t;
    if (CHECK(dn_bundled_transform(7, DN_NOISE_CAMERA, &t) == DN_OK, "transform")) {
        enum {
            SIZE = 7,
            N = SIZE * SIZE
        };
        float variances[N];
        dn_spectrum_variances(&profile, 0, NULL, t, variances);
        double squared_log_errors = 0;
        for (int j = 1; j < N; j++) {
            const int across = (noise->width - SIZE) / 2;
            double energy = 0, length = 0;
            for (int at = 0; at < across * across; at++) {
                double c = 0;
                for (int k = 0; k < N; k++)
                    c += t->analysis[j * N + k] *
                         *pixel(noise, at % across * 2 + k % SIZE, at / across * 2 + k / SIZE);
                energy += c * c / (across * across);
            }
            for (int k = 0; k < N; k++)
                length += pow(t->analysis[j * N + k], 2);
            squared_log_errors +=
                pow(log(DN_LEVELS * sqrt(energy / length / variances[j]) / profile.sigma), 2);
        }
        CHECK(sqrt(squared_log_errors / (N - 1)) < 0.25, "%g", sqrt(squared_log_errors / (N - 1)));
    }
    free(noise);
}

static Picture *flat_with_noise(int width, int height, Random *random)
{
    Picture *const picture = scene_flat(width, height, 3, 0.5F);
    add_camera_noise(picture, 6, random);
    return picture;
}

/* The second size is sampled rather than read whole. */
static void the_map_finds_a_cleaner_part_and_is_flat_for_even_noise(void)
{
    static const int sizes[][2] = {{384, 256}, {2400, 1500}};
    for (int i = 0; i < effort(1, 2); i++) {
        Random random = {9};
        const int width = sizes[i][0], height = sizes[i][1];
        Picture *const picture = flat_with_noise(width, height, &random);
        const DnMeasurement even = measurement_of(picture);
        for (int k = 0; k < even.map.columns * even.map.rows; k++)
            CHECK(near(sqrtf(even.map.variance[k]), 1, 0.1), "cell %d: %g", k,
                  even.map.variance[k]);
        for (int y = 0; y < height; y++)
            for (int k = 0; k < width; k++)
                pixel(picture, 0, y)[k] = 0.5F + (pixel(picture, 0, y)[k] - 0.5F) / 3;
        const DnMeasurement uneven = measurement_of(picture);
        for (int side = 0; side < 2; side++) {
            const double sigma =
                uneven.profile.sigma *
                sqrtf(dn_map_at(&uneven.map, width / 8 + side * width * 3 / 4, height / 2));
            CHECK(near(sigma, side ? 6 : 2, side ? 0.23 : 0.3), "%d wide, side %d: %g", width, side,
                  sigma);
        }
        /* A level that was measured in the cleaner part is not lowered there a second time. */
        DnNoiseMap map = uneven.map;
        dn_map_follow_level(&map, 2);
        CHECK(dn_map_at(&map, width / 8, height / 2) > 0.7F, "%d wide", width);
        free(picture);
    }
}

static void sigma_is_in_the_layers_own_levels_at_any_exposure(void)
{
    for (int stops = -10; stops <= 6; stops += effort(16, 4)) {
        Random random = {10};
        Picture *const clean = scene_discs(160, 128, 3, &random), *const noisy =
                                                                      picture_copy(clean);
        add_camera_noise(noisy, 6, &random);
        edits_expose(clean, (float)stops);
        edits_expose(noisy, (float)stops);
        const double sigma = measured(noisy).sigma,
                     truth = rms_difference(noisy, clean, whole(clean));
        CHECK(near(sigma, truth, 0.15), "%d stops: %g for %g", stops, sigma, truth);
        free(clean);
        free(noisy);
    }
}

static void it_knows_when_it_is_unsure(void)
{
    Random random = {11};
    Picture *const plain = flat_with_noise(128, 128, &random), *const small =
                                                                   flat_with_noise(40, 40, &random);
    CHECK(measurement_of(plain).certainty == DN_SURE, "plain");
    CHECK(measurement_of(small).certainty == DN_UNSURE_SMALL, "small");
    int unsure = 0;
    for (int trial = 0; trial < 6; trial++) {
        Picture *const foliage = scenery_foliage(96, 96, &random), *const grey =
                                                                       picture_grey(foliage);
        add_camera_noise(grey, 3, &random);
        unsure += measurement_of(grey).certainty == DN_UNSURE_TEXTURE;
        free(foliage);
        free(grey);
    }
    CHECK(unsure >= 4, "%d of 6 foliages", unsure);
    free(plain);
    free(small);
}

/* Whatever it holds, and whatever was made of the whole layer. */
static void a_plain_area_is_measured_as_it_is(void)
{
    static const DnRect areas[] = {{16, 16, 160, 128}, {40, 30, 48, 48}};
    for (int trial = 0; trial < effort(2, 8); trial++) {
        Random random = random_stream(12, trial);
        const int channels = trial % 2 ? 1 : 3;
        Picture *const flat = scene_flat(192, 160, channels, 0.5F);
        Picture *const foliage = scenery_foliage(192, 160, &random);
        Picture *const picture = trial < 4       ? picture_copy(flat)
                                 : channels == 1 ? picture_grey(foliage)
                                                 : picture_copy(foliage);
        add_camera_noise(picture, 12, &random);
        const DnLayer layer = picture_layer(picture);
        const DnProfile misjudged = dn_profile_white(0.5);
        const DnRect area = areas[trial / 2 % 2];
        DnMeasurement found;
        CHECK(dn_measure_plain_area(&layer, area, &misjudged, (DnMonitor){0}, &found) == DN_OK,
              "trial %d", trial);
        const double truth = rms_difference(picture, flat, area);
        CHECK(found.certainty == DN_SURE, "trial %d", trial);
        CHECK(trial < 4 ? near(found.profile.sigma, truth, 0.1) : found.profile.sigma > 12.5,
              "trial %d: %g for %g", trial, found.profile.sigma, truth);
        free(flat);
        free(foliage);
        free(picture);
    }
}

int main(void)
{
    static const Test tests[] = {
        TEST(white_noise_reads_as_white),
        TEST(camera_noise_reads_at_its_strength_and_scale),
        TEST(a_white_floor_does_not_hide_coarser_noise),
        TEST(weak_chroma_noise_marks_a_jpeg_even_at_a_reduced_size),
        TEST(the_curve_follows_brightness_as_far_as_there_is_evidence),
        TEST(learned_thresholds_follow_the_noise_in_each_coefficient),
        TEST(half_a_frame_of_anything_else_changes_little),
        TEST(hidden_colour_has_no_effect),
        TEST(the_map_finds_a_cleaner_part_and_is_flat_for_even_noise),
        TEST(sigma_is_in_the_layers_own_levels_at_any_exposure),
        TEST(a_plain_area_is_measured_as_it_is),
        TEST(it_knows_when_it_is_unsure),
        TEST(pictures_without_noise_read_as_clean),
        TEST(a_layer_too_small_for_blocks_is_still_measured),
    };
    return run_tests(tests, COUNT(tests));
}
