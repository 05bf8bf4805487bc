/* What a photographer would notice, at the default settings unless a test says otherwise. */
#include <stdlib.h>
#include <string.h>

#include "tests/core/check.h"
#include "tests/core/scenes.h"

typedef struct {
    Picture *clean, *noisy;
} Pair;

static Pair photograph(int channels, uint64_t seed)
{
    Random random = {seed};
    Pair pair = {scene_discs(effort(96, 240), effort(80, 200), channels, &random), NULL};
    pair.noisy = picture_copy(pair.clean);
    add_camera_noise(pair.noisy, 8, &random);
    return pair;
}

static void release(Pair pair)
{
    free(pair.clean);
    free(pair.noisy);
}

static double error_after(Pair pair, const DnSettings *settings, DnRect rect)
{
    Picture *const result = denoised(pair.noisy, settings);
    const double error = rms_difference(result, pair.clean, rect);
    free(result);
    return error;
}

static double mean_of(const Picture *picture, int c, DnRect rect)
{
    double sum = 0;
    for (int y = rect.y; y < rect.y + rect.height; y++)
        for (int x = rect.x; x < rect.x + rect.width; x++)
            sum += pixel(picture, x, y)[c];
    return DN_LEVELS * sum / rect.width / rect.height;
}

static void camera_noise_goes_and_the_learned_transform_helps(void)
{
    for (int channels = 1; channels <= effort(1, 3); channels += 2) {
        const Pair pair = photograph(channels, 1);
        DnSettings settings = dn_settings_default();
        const double hybrid = error_after(pair, &settings, whole(pair.clean));
        settings.method = DN_METHOD_DCT;
        const double dct = error_after(pair, &settings, whole(pair.clean));
        CHECK(hybrid < 4 && hybrid < dct, "from 8 to %g; the DCT gives %g", hybrid, dct);
        release(pair);
    }
}

static void the_defaults_suit_white_noise_too(void)
{
    Random random = {2};
    const Pair pair = photograph(3, 2);
    memcpy(pair.noisy->pixels, pair.clean->pixels, picture_length(pair.clean) * sizeof(float));
    picture_add_white_noise(pair.noisy, 20, &random);
    const DnSettings blind = dn_settings_default(), told = white_settings(20, DN_METHOD_HYBRID);
    const double loss = 20 * log10(error_after(pair, &blind, whole(pair.clean)) /
                                   error_after(pair, &told, whole(pair.clean)));
    CHECK(loss < 0.3, "%g dB", loss);
    release(pair);
}

static void symmetric_noise_moves_no_level(void)
{
    for (int trial = 0; trial < effort(1, 6); trial++) {
        Random random = random_stream(3, trial);
        Picture *const noisy = scene_flat(effort(96, 160), effort(80, 128), 3, 0);
        for (size_t i = 0; i < picture_length(noisy); i++)
            noisy->pixels[i] = (float)(1 + i % 3 * 2) / DN_LEVELS;
        (trial % 2 ? picture_add_white_noise : add_camera_noise)(noisy, 6, &random);
        DnSettings settings = dn_settings_default();
        settings.method = (DnMethod)(trial % 3);
        Picture *const result = denoised(noisy, &settings);
        for (int c = 0; c < 3; c++) {
            const double shift = mean_of(result, c, whole(noisy)) - mean_of(noisy, c, whole(noisy));
            CHECK(fabs(shift) < effort(50, 35) / 100.0, "trial %d, channel %d: %g levels", trial, c,
                  shift);
        }
        free(noisy);
        free(result);
    }
}

static void a_shallow_ramp_stays_a_ramp(void)
{
    Picture *const ramp = scene_flat(1000, effort(2, 24), 3, 0);
    for (size_t i = 0; i < picture_length(ramp); i++)
        ramp->pixels[i] = roundf((122 + 0.012F * (float)(i / 3 % 1000)) * 257) / 65535;
    for (int trial = 0; trial < effort(1, 6); trial++) {
        DnSettings settings = white_settings(10, (DnMethod)(trial % 3));
        settings.noise_model = trial < 3 ? DN_NOISE_CAMERA : DN_NOISE_WHITE;
        Picture *const result = denoised(ramp, &settings);
        const double error = largest_difference(result, ramp, (DnRect){100, 0, 800, ramp->height});
        CHECK(error < 0.02, "trial %d: %g levels", trial, error);
        free(result);
    }
    free(ramp);
}

static void the_border_is_about_as_clean_as_the_middle(void)
{
    Random random = {10};
    const int side = effort(128, 400);
    const Pair pair = {scene_flat(side, side, 3, 0.5F), scene_flat(side, side, 3, 0.5F)};
    add_camera_noise(pair.noisy, 8, &random);
    const DnSettings settings = dn_settings_default();
    Picture *const result = denoised(pair.noisy, &settings);
    const double middle =
        rms_difference(result, pair.clean, (DnRect){32, 32, side - 64, side - 64});
    const double border = (rms_difference(result, pair.clean, (DnRect){0, 0, side, 8}) +
                           rms_difference(result, pair.clean, (DnRect){side - 8, 0, 8, side})) /
                          2;
    CHECK(border < 2 * middle, "%g against %g", border, middle);
    free(result);
    release(pair);
}

static void the_rim_of_a_hole_is_clean_too(void)
{
    Random random = {12};
    const int side = effort(128, 300), hole = 41;
    const Pair pair = {scene_flat(side, side, 4, 0.6F), scene_flat(side, side, 4, 0.6F)};
    add_camera_noise(pair.noisy, 8, &random);
    for (int i = 0; i < hole * side; i++)
        pixel(pair.noisy, i % hole, i / hole)[3] = 0;
    const DnSettings settings = dn_settings_default();
    const double error = error_after(pair, &settings, (DnRect){hole, 0, 6, side});
    CHECK(error < 1.5, "from 8 to %g", error);
    release(pair);
}

/* Noise that the camera has not processed, on a picture with detail at the noise's own level. */
static void fine_detail_survives_unprocessed_noise(void)
{
    Random random = {11};
    Pair pair = {scene_discs(effort(96, 200), effort(96, 160), 3, &random), NULL};
    const int width = pair.clean->width, height = pair.clean->height;
    Picture *const detail = scene_flat(width, height, 1, 0), *const noise = picture_copy(detail);
    add_camera_noise(detail, 10, &random);
    pair.noisy = picture_copy(pair.clean);
    for (int c = 0; c < 3; c++) {
        memset(noise->pixels, 0, picture_length(noise) * sizeof(float));
        add_camera_noise(noise, 10, &random);
        for (int i = 0; i < width * height; i++) {
            pair.clean->pixels[3 * i + c] += i < width * height / 2 ? detail->pixels[i] : 0;
            pair.noisy->pixels[3 * i + c] = pair.clean->pixels[3 * i + c] + noise->pixels[i];
        }
    }
    const DnSettings settings = dn_settings_default();
    const double error = error_after(pair, &settings, (DnRect){0, 0, width, height / 2});
    CHECK(error < 7, "from 10 to %g; wiping the detail away would leave 10", error);
    free(detail);
    free(noise);
    release(pair);
}

static void black_and_a_tiny_sigma_change_nothing(void)
{
    const Pair pair = photograph(3, 4);
    Picture *const black = scene_flat(40, 30, 3, 0);
    for (int trial = 0; trial < effort(2, 8); trial++) {
        DnSettings settings = dn_settings_default();
        settings.sigma = (const double[]){0, 1e-4, 1e-30, 100}[trial % 4];
        settings.noise_model = trial < 4 ? DN_NOISE_CAMERA : DN_NOISE_WHITE;
        const Picture *const input = trial % 4 == 1 || trial % 4 == 2 ? pair.noisy : black;
        Picture *const result = denoised(input, &settings);
        const double change = largest_difference(result, input, whole(input));
        CHECK(change < 0.02, "trial %d: %g levels", trial, change);
        free(result);
    }
    free(black);
    release(pair);
}

static void a_white_half_does_not_weaken_the_other(void)
{
    const Pair pair = photograph(3, 5);
    const DnSettings settings = dn_settings_default();
    const int half = pair.clean->height / 2;
    const DnRect lower = {0, half + 16, pair.clean->width, half - 16};
    const double before = error_after(pair, &settings, lower);
    for (size_t i = 0; i < picture_length(pair.noisy) / 2; i++)
        pair.noisy->pixels[i] = 1;
    const double after = error_after(pair, &settings, lower);
    CHECK(after < 1.13 * before, "%g, from %g", after, before);
    release(pair);
}

/* Two colours of one brightness, so that nothing in the luma marks their border. */
static void blotches_go_and_colour_stays_on_its_side(void)
{
    Random random = {6};
    const int side = 192;
    Pair pair = {scene_flat(side, side, 3, 0.5F), NULL};
    for (int i = 0; i < side * side; i++) {
        float *const rgb = pixel(pair.clean, i % side, i / side);
        rgb[0] += i % side < side / 2 ? 0.1F : -0.1F;
        rgb[2] += i % side < side / 2 ? -0.26F : 0.26F;
    }
    pair.noisy = picture_copy(pair.clean);
    add_camera_noise(pair.noisy, 8, &random);
    const DnSettings settings = dn_settings_default();
    Picture *const result = denoised(pair.noisy, &settings);
    double squares[2] = {0};
    for (int i = 0; i < (side / 16) * (side / 16); i++) {
        const DnRect cell = {i % (side / 16) * 16, i / (side / 16) * 16, 16, 16};
        for (int after = 0; after < 2; after++) {
            const Picture *const picture = after ? result : pair.noisy;
            squares[after] += pow(mean_of(picture, 0, cell) - mean_of(picture, 2, cell) -
                                      mean_of(pair.clean, 0, cell) + mean_of(pair.clean, 2, cell),
                                  2);
        }
    }
    CHECK(squares[1] < squares[0] / 4, "%g, from %g", squares[1], squares[0]);
    for (int x = side / 2 - 24; x < side / 2 + 24; x++) {
        const DnRect column = {x, 0, 1, side};
        const double bleed = mean_of(result, 2, column) - mean_of(pair.clean, 2, column);
        CHECK(fabs(bleed) < 4.5, "%g of 133 levels at column %d", bleed, x);
    }
    free(result);
    release(pair);
}

static void strengths_grain_and_the_noise_output_mean_what_they_say(void)
{
    const Pair pair = photograph(3, 7);
    DnSettings settings[5];
    Picture *results[5];
    for (size_t i = 0; i < COUNT(settings); i++)
        settings[i] = dn_settings_default();
    settings[1].luma_strength = 0;
    settings[2].chroma_strength = 0;
    settings[3].grain = 0.25;
    settings[4].output = DN_OUTPUT_NOISE;
    for (size_t i = 0; i < COUNT(settings); i++)
        results[i] = denoised(pair.noisy, &settings[i]);
    for (size_t at = 0; at < picture_length(pair.noisy); at += 3) {
        float removed[5][3], luma[5];
        for (size_t i = 0; i < COUNT(settings); i++) {
            for (int c = 0; c < 3; c++)
                removed[i][c] = pair.noisy->pixels[at + c] - results[i]->pixels[at + c];
            luma[i] = (removed[i][0] + removed[i][1] + removed[i][2]) / 3;
        }
        CHECK(fabsf(luma[1]) < 1e-6F, "luma moved by %g", luma[1]);
        CHECK(fabsf(removed[2][0] - luma[2]) + fabsf(removed[2][1] - luma[2]) < 1e-6F, "chroma");
        CHECK(fabsf(luma[3] - 0.75F * luma[0]) < 1e-6F, "grain");
        CHECK(fabsf(results[4]->pixels[at] - 0.5F - removed[0][0]) < 1e-6F, "noise");
    }
    for (size_t i = 0; i < COUNT(settings); i++) {
        CHECK(i == 4 || rms_difference(results[i], pair.clean, whole(pair.clean)) < 7.6, "%d: %g",
              (int)i, rms_difference(results[i], pair.clean, whole(pair.clean)));
        free(results[i]);
    }
    release(pair);
}

static void holes_pass_through_and_touch_nothing(void)
{
    const Pair pair = photograph(4, 8);
    const DnSettings settings = dn_settings_default();
    const int width = pair.clean->width, height = pair.clean->height;
    Picture *results[2];
    for (int round = 0; round < 2; round++) {
        for (int i = 0; i < 30 * height; i++) {
            pixel(pair.noisy, i % 30, i / 30)[i % 3] = (float)round;
            pixel(pair.noisy, i % 30, i / 30)[3] = 0;
        }
        pixel(pair.noisy, width - 1, 0)[1] = round ? NAN : -INFINITY;
        results[round] = denoised(pair.noisy, &settings);
    }
    const DnRect visible = {30, 1, width - 30, height - 1};
    CHECK(largest_difference(results[0], results[1], visible) == 0, "hidden colour shows");
    CHECK(largest_difference(results[1], pair.noisy, (DnRect){0, 0, 30, height}) == 0, "changed");
    CHECK(isnan(pixel(results[1], width - 1, 0)[1]), "the NaN was replaced");
    free(results[0]);
    free(results[1]);
    release(pair);
}

static void values_beyond_black_and_white_survive(void)
{
    for (int trial = 0; trial < 2; trial++) {
        Random random = {9};
        const float level = trial ? 40 : -2;
        Pair pair = {scene_flat(64, 48, 3, level), scene_flat(64, 48, 3, level)};
        picture_add_white_noise(pair.noisy, 8, &random);
        const DnSettings settings = dn_settings_default();
        const double error = error_after(pair, &settings, whole(pair.clean));
        CHECK(error < 2, "%g levels at %g", error, level);
        release(pair);
    }
}

int main(void)
{
    static const Test tests[] = {
        TEST(camera_noise_goes_and_the_learned_transform_helps),
        TEST(the_defaults_suit_white_noise_too),
        TEST(symmetric_noise_moves_no_level),
        TEST(a_shallow_ramp_stays_a_ramp),
        TEST(the_border_is_about_as_clean_as_the_middle),
        TEST(the_rim_of_a_hole_is_clean_too),
        TEST(fine_detail_survives_unprocessed_noise),
        TEST(black_and_a_tiny_sigma_change_nothing),
        TEST(a_white_half_does_not_weaken_the_other),
        TEST(blotches_go_and_colour_stays_on_its_side),
        TEST(strengths_grain_and_the_noise_output_mean_what_they_say),
        TEST(holes_pass_through_and_touch_nothing),
        TEST(values_beyond_black_and_white_survive),
    };
    return run_tests(tests, COUNT(tests));
}
