/* Transform files and profile text. The version 1 samples here must stay readable for ever. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/examine.h"
#include "core/models/bundled.h"
#include "core/models/bytes.h"
#include "core/models/embedded.h"
#include "core/noise/measure.h"
#include "tests/core/check.h"
#include "tests/core/scenes.h"

enum {
    N = 25,
    LENGTH = 20 + 4 * N * N + 4,
};

/* A version 1 file, made without the code under test: size 5, camera, P = 2 I. */
static void write_version_1(uint8_t *bytes)
{
    static const uint8_t header[] = "DCT2NET\n\1\0\0\0\5\0\0\0\1\0\0\0",
                         crc[4] = {0x8E, 0x88, 0xCE, 0x7F};
    memset(bytes, 0, LENGTH);
    memcpy(bytes, header, sizeof header - 1);
    for (int j = 0; j < N; j++)
        bytes[20 + 4 * (j * N + j) + 3] = 0x40;
    memcpy(bytes + LENGTH - 4, crc, sizeof crc);
}

static DnStatus parse(const uint8_t *bytes, size_t length)
{
    DnTransform *transform;
    const DnStatus status = dn_transform_parse(bytes, length, &transform);
    CHECK((status == DN_OK) == (transform != NULL), "status %d", status);
    dn_transform_free(transform);
    return status;
}

static void a_version_1_transform_is_read_and_written(void)
{
    uint8_t bytes[LENGTH], again[LENGTH];
    write_version_1(bytes);
    DnTransform *t;
    if (!CHECK(dn_transform_parse(bytes, LENGTH, &t) == DN_OK, "refused"))
        return;
    CHECK(t->size == 5 && t->trained_for == DN_NOISE_CAMERA, "header");
    CHECK(t->synthesis[N + 1] == 2 && t->analysis[N + 1] == 0.5F && t->analysis[1] == 0, "matrix");
    dn_transform_serialise(t, again);
    CHECK(dn_transform_file_length(5) == LENGTH && memcmp(bytes, again, LENGTH) == 0, "written");
    dn_transform_free(t);
}

static void a_damaged_transform_is_refused_with_its_cause(void)
{
    static uint8_t bytes[DN_TRANSFORM_FILE_MAX + 1];
    write_version_1(bytes);
    for (size_t length = 0; length < LENGTH; length += length < 30 ? 1 : 97)
        CHECK(parse(bytes, length) == DN_ERROR_TRANSFORM_TRUNCATED, "length %d", (int)length);
    CHECK(parse(bytes, LENGTH + 1) == DN_ERROR_TRANSFORM_CORRUPT, "trailing byte");
    CHECK(parse(bytes, sizeof bytes) == DN_ERROR_TRANSFORM_TOO_LARGE, "limit");
    for (size_t at = 0; at < LENGTH; at += at < 30 ? 1 : 53) {
        bytes[at] ^= 0x10;
        const DnStatus cause = at < 8    ? DN_ERROR_TRANSFORM_FORMAT
                               : at < 12 ? DN_ERROR_TRANSFORM_VERSION
                                         : DN_ERROR_TRANSFORM_CORRUPT;
        CHECK(parse(bytes, LENGTH) == cause, "byte %d", (int)at);
        bytes[at] ^= 0x10;
    }
    static const float entries[] = {NAN, INFINITY, 0, 1e-9F, 1e30F};
    for (size_t i = 0; i < COUNT(entries); i++) {
        float matrix[N * N] = {0};
        for (int j = 0; j < N; j++)
            matrix[j * N + j] = j == 7 ? entries[i] : 1;
        dn_transform_serialise(&(DnTransform){5, DN_NOISE_WHITE, matrix, NULL}, bytes);
        CHECK(parse(bytes, LENGTH) ==
                  (i < 2 ? DN_ERROR_TRANSFORM_NOT_FINITE : DN_ERROR_TRANSFORM_SINGULAR),
              "%g", entries[i]);
    }
}

static void bundled_transforms_invert_and_keep_the_level(void)
{
    for (int i = 0; i < 12; i += effort(5, 1)) {
        const int size = DN_PATCH_MIN + i / 2 * 2, n = size * size;
        const DnNoiseModel family = i % 2 ? DN_NOISE_WHITE : DN_NOISE_CAMERA;
        const DnTransform *t, *again;
        if (!CHECK(dn_bundled_transform(size, family, &t) == DN_OK, "%d", i))
            continue;
        CHECK(dn_bundled_transform(size, family, &again) == DN_OK && again == t, "read twice");
        CHECK(t->size == size && t->trained_for == family, "%d", i);
        for (int j = 0; j < n; j++) {
            double sum = 0, own = 0, next = 0;
            for (int k = 0; k < n; k++) {
                sum += t->analysis[j * n + k];
                own += t->analysis[j * n + k] * t->synthesis[j * n + k];
                next += t->analysis[j * n + k] * t->synthesis[(j + 1) % n * n + k];
            }
            CHECK(fabs(sum - (j ? 0 : size)) < 1e-3, "%d: row %d sums to %g", i, j, sum);
            CHECK(fabs(own - 1) + fabs(next) < 1e-4, "%d: row %d", i, j);
        }
    }
}

#define TWELVE " 12 11 10 9 8 7 6 5 4 3 2 1.5"
#define NINE " 0.1 0.2 0.3 0.4 0.5 0.6 0.7 0.8 0.9"
#define TABLES                                                                                     \
    " spectrum-y" TWELVE " spectrum-u" TWELVE " spectrum-v" TWELVE " curve-y" NINE " curve-u" NINE \
    " curve-v" NINE

#define SINCE_2 " exposure -2.25 highlights 0.7 tint 0.1 -0.5 processing 0.75"

static void a_version_1_profile_is_read(void)
{
    static const char *const texts[] = {
        "dct2net-noise 1 sigma 4.25" TABLES,
        "\xEF\xBB\xBF  dct2net-noise\t1\r\nsigma 04.250000" TABLES "\r\n",
    };
    for (size_t i = 0; i < COUNT(texts); i++) {
        DnProfile p = {0};
        CHECK(dn_profile_parse(texts[i], &p) == DN_OK, "text %d", (int)i);
        CHECK(p.sigma == 4.25 && p.spectrum[2][11] == 1.5 && p.curve[1][2] == 0.3, "values");
        CHECK(fabs(dn_profile_spectrum_at(&p, 0, 0.25) - 5.5) < 1e-9, "the bands have moved");
    }
}

/* It gets what version 1.0 read from the spectrum's shape. */
static void a_version_1_profile_keeps_its_luma_and_its_processing(void)
{
    DnProfile p = {0};
    CHECK(dn_profile_parse(
              "dct2net-noise 1 sigma 4 spectrum-y" TWELVE
              " spectrum-u 9 8 6 4 2 1 1 1 1 1 1 1 spectrum-v 9 8 6 4 2 1 1 1 1 1 1 1 curve-y" NINE
              " curve-u" NINE " curve-v" NINE,
              &p) == DN_OK,
          "JPEG");
    CHECK(p.exposure == 0 && p.processing == 1 && p.tint[0] == 0.2266 && p.tint[1] == -0.5381,
          "JPEG");
    const DnProfile white = dn_profile_white(4);
    char text[DN_PROFILE_TEXT_MAX + 1];
    dn_profile_format(&white, text);
    text[strlen("dct2net-noise ")] = '1';
    *strstr(text, " exposure") = 0;
    CHECK(dn_profile_parse(text, &p) == DN_OK, "%s", text);
    CHECK(p.processing == 0 && p.tint[0] == 0 && p.tint[1] == 0 && p.highlights == 1, "white");
}

static void a_version_2_profile_is_read(void)
{
    DnProfile p = {0};
    CHECK(dn_profile_parse("dct2net-noise 2 sigma 4.25" TABLES SINCE_2, &p) == DN_OK, "text");
    CHECK(p.sigma == 4.25 && p.curve[1][2] == 0.3 && p.exposure == -2.25 && p.highlights == 0.7 &&
              p.tint[0] == 0.1 && p.tint[1] == -0.5 && p.processing == 0.75 &&
              p.correlation[0] == 0,
          "values");
    CHECK(dn_profile_parse("dct2net-noise 3 sigma 4" TABLES SINCE_2
                           " correlation 0.5 -0.25 1 unsure 1",
                           &p) == DN_OK &&
              p.correlation[0] == 0.5 && p.correlation[1] == -0.25 && p.correlation[2] == 1 &&
              p.unsure == 1,
          "version 3");
}

static DnStatus parse_network(const uint8_t *bytes, size_t length, const DnLayerShape *shapes,
                              int count, DnNetworkLayer **layers)
{
    DnTensorFile file;
    *layers = NULL;
    return dn_tensors_open(bytes, length, &file) ? dn_network_read(file, shapes, count, layers)
                                                 : DN_ERROR_WEIGHTS;
}

static void weights_are_read_by_name_and_refused_when_damaged(void)
{
    const DnEmbeddedFile *file = dn_embedded_files;
    while (strcmp(file->name, "hot-pixels") != 0)
        file++;
    const DnLayerShape good[] = {{"output", 3, 1, 64, false}, {"second", 64, 1, 64, true}};
    DnNetworkLayer *layers;
    CHECK(parse_network(file->bytes, file->length, good, 2, &layers) == DN_OK, "sound");
    if (layers)
        CHECK(layers[0].outputs == 16 && layers[0].biases[15] == 0 && layers[1].weights[0] != 0,
              "padding");
    free(layers);
    const DnLayerShape bad[] = {
        {"absent", 3, 1, 64, false}, {"output", 4, 1, 64, false}, {"output", 3, 1, 63, false}};
    for (size_t i = 0; i < COUNT(bad); i++)
        CHECK(parse_network(file->bytes, file->length, &bad[i], 1, &layers) == DN_ERROR_WEIGHTS,
              "shape %d", (int)i);
    uint8_t *const bytes = malloc(file->length);
    if (!bytes)
        abort();
    /* Cut short under a sound checksum, and then whole with one bit changed. */
    for (size_t length = 0; length < file->length; length = 3 * length + 1) {
        memcpy(bytes, file->bytes, file->length);
        dn_put_word(bytes + length, dn_checksum(bytes, length));
        CHECK(parse_network(bytes, length + DN_WORD, good, 2, &layers) == DN_ERROR_WEIGHTS,
              "%d bytes", (int)length);
        memcpy(bytes, file->bytes, file->length);
        bytes[length] ^= 1;
        CHECK(parse_network(bytes, file->length, good, 2, &layers) == DN_ERROR_WEIGHTS, "byte %d",
              (int)length);
    }
    free(bytes);
}

static void a_malformed_profile_is_refused_with_its_cause(void)
{
    static const struct {
        const char *text;
        DnStatus cause;
    } cases[] = {
        {" ", DN_ERROR_PROFILE_FORMAT},
        {"profile 1 sigma 4" TABLES, DN_ERROR_PROFILE_FORMAT},
        {"dct2net-noise sigma 4" TABLES, DN_ERROR_PROFILE_FORMAT},
        {"dct2net-noise 4 sigma 4" TABLES, DN_ERROR_PROFILE_VERSION},
        {"dct2net-noise 3 sigma 4" TABLES SINCE_2, DN_ERROR_PROFILE_FIELD},
        {"dct2net-noise 3 sigma 4" TABLES SINCE_2 " correlation 0 1.5 0", DN_ERROR_PROFILE_NUMBER},
        {"dct2net-noise 2 sigma 4" TABLES, DN_ERROR_PROFILE_FIELD},
        {"dct2net-noise 1 sigma 4" TABLES SINCE_2, DN_ERROR_PROFILE_FIELD},
        {"dct2net-noise 2 sigma 4" TABLES " exposure -12.5", DN_ERROR_PROFILE_NUMBER},
        {"dct2net-noise 2 sigma 4" TABLES " exposure -", DN_ERROR_PROFILE_NUMBER},
        {"dct2net-noise 2 sigma 4" TABLES " exposure --1", DN_ERROR_PROFILE_NUMBER},
        {"dct2net-noise 10 anything", DN_ERROR_PROFILE_VERSION},
        {"dct2net-noise 1" TABLES, DN_ERROR_PROFILE_FIELD},
        {"dct2net-noise 1 sigma 4", DN_ERROR_PROFILE_FIELD},
        {"dct2net-noise 1 sigma 4" TABLES " extra 1", DN_ERROR_PROFILE_FIELD},
        {"dct2net-noise 1 sigma 4 spectrum-y 1 2", DN_ERROR_PROFILE_COUNT},
        {"dct2net-noise 1 sigma 4" TABLES " 1", DN_ERROR_PROFILE_COUNT},
        {"dct2net-noise 1 sigma 4,5" TABLES, DN_ERROR_PROFILE_NUMBER},
        {"dct2net-noise 1 sigma -4" TABLES, DN_ERROR_PROFILE_NUMBER},
        {"dct2net-noise 1 sigma nan" TABLES, DN_ERROR_PROFILE_NUMBER},
        {"dct2net-noise 1 sigma 1.2.3" TABLES, DN_ERROR_PROFILE_NUMBER},
        {"dct2net-noise 1 sigma 100.5" TABLES, DN_ERROR_PROFILE_NUMBER},
    };
    DnProfile profile;
    for (size_t i = 0; i < COUNT(cases); i++)
        CHECK(dn_profile_parse(cases[i].text, &profile) == cases[i].cause, "%s", cases[i].text);
    char long_text[DN_PROFILE_TEXT_MAX + 2] = {0};
    memset(long_text, ' ', DN_PROFILE_TEXT_MAX + 1);
    CHECK(dn_profile_parse(long_text, &profile) == DN_ERROR_PROFILE_TOO_LONG, "limit");
}

static void a_measured_profile_survives_as_text_and_sigma_rescales_it(void)
{
    Random random = {1};
    Picture *const picture = scene_discs(96, 80, 3, &random);
    add_camera_noise(picture, 7, &random);
    const DnProfile profile = measured(picture);
    char text[DN_PROFILE_TEXT_MAX + 1];
    dn_profile_format(&profile, text);
    const DnLayer layer = picture_layer(picture);
    DnSettings settings = dn_settings_default();
    for (int round = 0; round < 2; round++) {
        DnFindings used;
        settings.sigma = round * 12.5;
        CHECK(dn_examine(&layer, &settings, text, (DnMonitor){0}, &used) == DN_OK, "%s", text);
        const DnProfile again = used.noise.profile;
        CHECK(again.tint[1] == profile.tint[1] && again.processing == profile.processing &&
                  again.highlights == profile.highlights,
              "%s", text);
        CHECK(again.sigma == (round ? 12.5 : profile.sigma), "%g", again.sigma);
        for (int c = 0; c < DN_CHANNELS; c++)
            for (int i = 0; i < DN_BANDS; i++)
                CHECK(again.spectrum[c][i] == profile.spectrum[c][i] &&
                          again.curve[c][i % DN_KNOTS] == profile.curve[c][i % DN_KNOTS],
                      "%d %d", c, i);
    }
    free(picture);
}

int main(void)
{
    static const Test tests[] = {
        TEST(a_version_1_transform_is_read_and_written),
        TEST(a_damaged_transform_is_refused_with_its_cause),
        TEST(bundled_transforms_invert_and_keep_the_level),
        TEST(a_version_1_profile_is_read),
        TEST(a_version_1_profile_keeps_its_luma_and_its_processing),
        TEST(a_version_2_profile_is_read),
        TEST(weights_are_read_by_name_and_refused_when_damaged),
        TEST(a_malformed_profile_is_refused_with_its_cause),
        TEST(a_measured_profile_survives_as_text_and_sigma_rescales_it),
    };
    return run_tests(tests, COUNT(tests));
}
