/* A pixel's result is the same however the work is cut up, kept or interrupted. */
#include <stdlib.h>
#include <string.h>

#include "tests/core/check.h"
#include "tests/core/scenes.h"

/* Each end of the range is likely, since stages are skipped or reach furthest there. */
static void draw_setting(const DnSetting *setting, DnSettings *settings, Random *random)
{
    const int way = random_below(random, 4);
    const double share = way == 0 ? 0 : way == 1 ? 1 : pow(random_between(random, 0, 1), 2);
    const double value = setting->minimum + share * (setting->maximum - setting->minimum);
    dn_setting_set(setting, settings, setting->real ? value : round(value));
    settings->patch_size = dn_min(settings->patch_size | 1, effort(7, DN_PATCH_MAX));
    settings->dilation |= 1;
}

static DnSettings random_settings(Random *random)
{
    DnSettings settings = dn_settings_default();
    for (int i = 0; i < DN_SETTING_COUNT; i++)
        if (i == DN_SETTING_patch_size || random_below(random, 3) > 0)
            draw_setting(&dn_settings[i], &settings, random);
    return settings;
}

static DnRect random_rect(const Picture *picture, Random *random)
{
    const int x = random_below(random, picture->width), y = random_below(random, picture->height);
    return (DnRect){x, y, 1 + random_below(random, picture->width - x),
                    1 + random_below(random, picture->height - y)};
}

/* It has stuck pixels and, with alpha, a transparent rectangle. */
static Picture *random_picture(int width, int height, Random *random)
{
    Picture *const picture = scene_discs(width, height, 1 + random_below(random, 4), random);
    add_camera_noise(picture, 6, random);
    for (int i = 0; i < width * height / 300; i++) {
        const int x = random_below(random, width);
        *pixel(picture, x, random_below(random, height)) = 1;
    }
    const DnRect hole = random_rect(picture, random);
    for (int y = hole.y; picture->channels % 2 == 0 && y < hole.y + hole.height; y++)
        for (int x = hole.x; x < hole.x + hole.width; x++)
            pixel(picture, x, y)[picture->channels - 1] = 0;
    return picture;
}

static bool same_bits(const Picture *a, const Picture *b, DnRect rect)
{
    for (int y = rect.y; y < rect.y + rect.height; y++)
        if (memcmp((const char *)pixel(a, rect.x, y), (const char *)pixel(b, rect.x, y),
                   sizeof(float) * rect.width * a->channels) != 0)
            return false;
    return true;
}

static Picture *run_region(const Picture *input, DnJob job, DnRect region)
{
    Picture *const output = picture_new(input->width, input->height, input->channels);
    job.region = region;
    job.write_user = output;
    CHECK(dn_denoise(&job) == DN_OK, "%d x %d", region.width, region.height);
    return output;
}

typedef float Offset[DN_CHANNELS];

/* For any picture here. */
static Offset *random_offsets(Random *random)
{
    static Offset offsets[4 * DN_TILE];
    for (size_t i = 0; i < COUNT(offsets); i++)
        for (int c = 0; c < DN_CHANNELS; c++)
            offsets[i][c] = random_between(random, -0.01F, 0.01F);
    return offsets + random_below(random, DN_TILE);
}

static DnLines random_lines(Random *random)
{
    return (DnLines){random_below(random, 3) ? random_offsets(random) : NULL, 1};
}

static DnJob random_job(const Picture *input, Random *random)
{
    const DnSettings settings = random_settings(random);
    DnJob job = picture_job(input, NULL, &settings);
    job.profile = measured(input);
    if (random_below(random, 4) == 0)
        job.profile.exposure = random_between(random, -4, 4);
    job.map =
        (DnNoiseMap){5, 3, 5.0F / (float)input->width, 3.0F / (float)input->height, .sigma = 6};
    for (int i = 0; i < job.map.columns * job.map.rows; i++)
        job.map.variance[i] = random_between(random, 0.3F, 2);
    job.stripes.rows = random_lines(random);
    job.stripes.columns = random_lines(random);
    job.cpu = (DnCpu)random_below(random, 4);
    job.threads = 1;
    return job;
}

static void check_region(int width, int height, uint64_t seed)
{
    Random random = random_stream(1, seed);
    Picture *const input = random_picture(width, height, &random);
    DnJob job = random_job(input, &random);
    Picture *const all = run_region(input, job, whole(input));
    const DnRect region = random_below(&random, 4) ? random_rect(input, &random) : whole(input);
    job.threads = 1 + random_below(&random, 5);
    Picture *const part = run_region(input, job, region);
    CHECK(same_bits(all, part, region), "seed %d, %d x %d", (int)seed, width, height);
    CHECK(isfinite(largest_difference(all, input, whole(input))), "seed %d", (int)seed);
    free(input);
    free(all);
    free(part);
}

static void a_region_equals_the_whole_with_any_threads(void)
{
    Random random = {2};
    for (int trial = 0; trial < effort(3, 40); trial++) {
        const int width = 1 + random_below(&random, effort(60, 420));
        check_region(width, 1 + random_below(&random, effort(40, 240)), trial);
    }
}

static void each_side_of_a_selection_gets_its_own_strength_in_any_region(void)
{
    for (int seed = 0; seed < effort(1, 6); seed++) {
        Random random = random_stream(3, seed);
        Picture *const input = random_picture(effort(40, 400), effort(20, 60), &random);
        Picture *const selected = picture_new(input->width, input->height, 1);
        const int quarter = input->width / 4, height = input->height;
        for (int i = 0; i < input->width * height; i++)
            selected->pixels[i] = dn_clamp((float)(i % input->width) / (float)quarter - 2, 0, 1);
        DnJob job = random_job(input, &random), weaker = job;
        weaker.settings.luma_strength *= 0.5;
        weaker.settings.chroma_strength *= 0.5;
        Picture *const inside = run_region(input, job, whole(input));
        Picture *const outside = run_region(input, weaker, whole(input));
        const DnLayer mask = picture_layer(selected);
        job.selection = (DnSelection){mask.read, mask.user, 0.5};
        Picture *const all = run_region(input, job, whole(input));
        CHECK(same_bits(all, outside, (DnRect){0, 0, 2 * quarter, height}), "seed %d", seed);
        CHECK(same_bits(all, inside, (DnRect){3 * quarter, 0, quarter, height}), "seed %d", seed);
        const DnRect region = random_rect(input, &random);
        job.threads = 3;
        Picture *const part = run_region(input, job, region);
        CHECK(same_bits(all, part, region), "seed %d", seed);
        Picture *const pictures[] = {input, selected, inside, outside, all, part};
        for (size_t i = 0; i < COUNT(pictures); i++)
            free(pictures[i]);
    }
}

static void tiny_layers_and_those_around_a_patch_or_a_tile_work(void)
{
    static const int sizes[][2] = {{1, 1},
                                   {1, 300},
                                   {2, 3},
                                   {12, 14},
                                   {13, 13},
                                   {15, 17},
                                   {16, 16},
                                   {DN_TILE - 1, 9},
                                   {DN_TILE, 5},
                                   {7, DN_TILE + 1},
                                   {2 * DN_TILE + 1, 20}};
    for (size_t i = 0; i < COUNT(sizes); i += effort(3, 1))
        for (int trial = 0; trial < effort(1, 4); trial++)
            check_region(sizes[i][0], sizes[i][1], 100 + 4 * i + trial);
}

static void the_last_tiles_are_cut_finer_without_a_gap(void)
{
    Random random = {7};
    Picture *const input = scene_discs(4 * DN_TILE + 3, 321, 1, &random);
    const DnSettings settings = white_settings(5, DN_METHOD_DCT);
    DnJob job = picture_job(input, NULL, &settings);
    job.threads = 1;
    Picture *const alone = run_region(input, job, whole(input));
    job.threads = 2;
    Picture *const shared = run_region(input, job, whole(input));
    CHECK(same_bits(alone, shared, whole(input)), "two threads");
    free(input);
    free(alone);
    free(shared);
}

static void nothing_beyond_the_margin_matters(void)
{
    for (int trial = 0; trial < effort(1, 12); trial++) {
        Random random = random_stream(3, trial);
        const int side = 2 * dn_margin(&(DnSettings){.hot_pixels = 1, .banding = 1}) + 24;
        Picture *const input = random_picture(side, side, &random);
        const DnJob job = random_job(input, &random);
        const int margin = dn_margin(&job.settings);
        const DnRect region = {margin + 2 + trial % 4, margin + 2 + trial / 4, 16, 16};
        Picture *const before = run_region(input, job, region);
        for (int y = 0; y < side; y++)
            for (int x = 0; x < side; x++)
                if (x < region.x - margin || x >= region.x + region.width + margin ||
                    y < region.y - margin || y >= region.y + region.height + margin)
                    *pixel(input, x, y) = 1000;
        Picture *const after = run_region(input, job, whole(input));
        CHECK(same_bits(before, after, region), "trial %d", trial);
        free(input);
        free(before);
        free(after);
    }
}

static bool cancel_later(void *user, double done)
{
    (void)done;
    int *const calls_left = user;
    return (*calls_left)-- > 0;
}

/* One setting changes at a time, as in the dialog, so that stale stages would show. */
static void a_cache_changes_no_pixel(void)
{
    Random random = {4};
    Picture *const input = scene_discs(effort(40, 330), effort(30, 100), 3, &random);
    Picture *const spare = picture_copy(input);
    add_camera_noise(input, 6, &random);
    DnJob job = random_job(input, &random);
    job.threads = 2;
    DnCache *const cache = dn_cache_new();
    for (int trial = 0; trial < effort(6, 120); trial++) {
        const DnSettings other = random_settings(&random);
        DnSettings *const s = &job.settings;
        const int which = random_below(&random, DN_SETTING_COUNT + 3) - 3;
        if (which >= 0)
            draw_setting(&dn_settings[which], s, &random);
        job.map.variance[7] *= which == -1 ? 0.7F : 1;
        job.profile.tint[0] += which == -2 ? 0.05 : 0;
        job.region = which == -3 ? random_rect(input, &random) : job.region;
        DnJob cached = job;
        cached.cache = cache;
        if (trial % 3 == 0) {
            int calls_left = random_below(&random, 6);
            DnJob cancelled = cached;
            cancelled.settings = trial % 2 ? other : *s;
            cancelled.write_user = spare;
            cancelled.monitor = (DnMonitor){cancel_later, &calls_left};
            (void)dn_denoise(&cancelled);
        }
        Picture *const plain = run_region(input, job, job.region);
        Picture *const kept = run_region(input, cached, job.region);
        CHECK(same_bits(plain, kept, job.region), "trial %d", trial);
        free(plain);
        free(kept);
    }
    dn_cache_free(cache);
    free(input);
    free(spare);
}

static void check_cache(const Picture *input, DnJob job, DnCache *cache, const char *changed)
{
    Picture *const plain = run_region(input, job, job.region);
    job.cache = cache;
    Picture *const cached = run_region(input, job, job.region);
    CHECK(same_bits(plain, cached, job.region), "%s, model %d", changed, job.settings.noise_model);
    free(plain);
    free(cached);
}

/* From the defaults every stage runs, so a result that a setting's declaration omits goes stale. */
static void each_setting_renews_the_cached_results_that_it_changes(void)
{
    Random random = {5};
    Picture *const input = scene_discs(effort(24, 64), effort(20, 48), 3, &random);
    add_camera_noise(input, 8, &random);
    *pixel(input, 12, 9) = 4;
    DnJob job = random_job(input, &random);
    job.stripes.rows.offsets = job.stripes.columns.offsets = random_offsets(&random);
    DnCache *const cache = dn_cache_new();
    for (int model = 0; model < effort(1, 2); model++)
        for (int i = 0; i < DN_SETTING_COUNT; i += effort(5, 1)) {
            const DnSetting *const setting = &dn_settings[i];
            job.settings = dn_settings_default();
            job.settings.noise_model = (DnNoiseModel)model;
            job.settings.patch_size = 7;
            check_cache(input, job, cache, "defaults");
            const double ends[] = {setting->minimum, setting->maximum};
            for (size_t end = 0; end < COUNT(ends); end++) {
                dn_setting_set(setting, &job.settings, ends[end]);
                check_cache(input, job, cache, setting->name);
            }
        }
    dn_cache_free(cache);
    free(input);
}

static bool refuse_write(void *user, DnRect rect, const float *pixels)
{
    (void)user, (void)rect, (void)pixels;
    return false;
}

static bool record(void *user, double done)
{
    double *const last = user;
    CHECK(done >= *last && done <= 1, "%g after %g", done, *last);
    *last = done;
    return true;
}

static void progress_cancels_and_failures_are_reported(void)
{
    Picture *const input = scene_flat(2 * DN_TILE + 9, 8, 1, 0.5F), *const output =
                                                                        picture_copy(input);
    const DnSettings settings = white_settings(5, DN_METHOD_DCT);
    const DnJob good = picture_job(input, output, &settings);
    DnJob job = good;
    double done = 0;
    job.monitor = (DnMonitor){record, &done};
    CHECK(dn_denoise(&job) == DN_OK && done == 1, "ended at %g", done);
    int calls_left = 0;
    job.monitor = (DnMonitor){cancel_later, &calls_left};
    CHECK(dn_denoise(&job) == DN_CANCELLED, "cancel");
    job = good;
    job.write = refuse_write;
    CHECK(dn_denoise(&job) == DN_ERROR_PIXELS, "write");
    job = good;
    job.region.x = 1;
    CHECK(dn_denoise(&job) == DN_ERROR_REGION, "region");
    job = good;
    job.settings.patch_size = 8;
    CHECK(dn_denoise(&job) == DN_ERROR_PATCH_SIZE, "size");
    job = good;
    job.settings.dilation = 4;
    CHECK(dn_denoise(&job) == DN_ERROR_DILATION, "dilation");
    job = good;
    job.settings.grain = NAN;
    CHECK(dn_denoise(&job) == DN_ERROR_SETTING_RANGE, "grain");
    free(input);
    free(output);
}

int main(void)
{
    static const Test tests[] = {
        TEST(a_region_equals_the_whole_with_any_threads),
        TEST(each_side_of_a_selection_gets_its_own_strength_in_any_region),
        TEST(tiny_layers_and_those_around_a_patch_or_a_tile_work),
        TEST(the_last_tiles_are_cut_finer_without_a_gap),
        TEST(nothing_beyond_the_margin_matters),
        TEST(a_cache_changes_no_pixel),
        TEST(each_setting_renews_the_cached_results_that_it_changes),
        TEST(progress_cancels_and_failures_are_reported),
    };
    return run_tests(tests, COUNT(tests));
}
