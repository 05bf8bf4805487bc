/* A merged pixel is the same however the work is cut up, and merging stops when it is told to. */
#include <stdlib.h>

#include "core/burst/burst.h"
#include "tests/core/check.h"
#include "tests/core/scenes.h"

enum {
    FRAMES = 3,
    MOST_SHIFT = 6,
};

/* The first is the reference. */
typedef struct {
    Picture *truth, *pictures[FRAMES];
    DnFrame frames[FRAMES];
} Frames;

static Frames shoot(int width, int height, int channels, Random *random)
{
    Frames shot = {.truth = scene_discs(width, height, channels, random)};
    for (int i = 0; i < FRAMES; i++) {
        const int x = i ? random_below(random, MOST_SHIFT) : 0;
        const int y = i ? -random_below(random, MOST_SHIFT) : 0;
        shot.pictures[i] = picture_crop(shot.truth, (DnRect){x, y, width, height});
        add_camera_noise(shot.pictures[i], 8, random);
        shot.frames[i] = (DnFrame){picture_layer(shot.pictures[i]), 0, 0};
    }
    return shot;
}

static void release(Frames *shot)
{
    free(shot->truth);
    for (int i = 0; i < FRAMES; i++)
        free(shot->pictures[i]);
}

static DnStatus merge(const Frames *shot, DnRenderJob job, Picture *result)
{
    DnBurst *burst;
    DnStatus status = dn_burst_new(&(DnBurstJob){shot->frames, FRAMES, .align = true,
                                                 .threads = job.threads, .monitor = job.monitor},
                                   &burst);
    DnNoiseFactors factors = {0};
    job.write = picture_job(result, result, &(DnSettings){0}).write;
    job.write_user = result;
    status = status == DN_OK ? dn_burst_render(burst, &job, &factors) : status;
    dn_factors_release(&factors);
    dn_burst_free(burst);
    return status;
}

static void check_part(const Frames *shot, const DnSettings *settings, DnRect part)
{
    const DnRect all = whole(shot->truth);
    Picture *const expected = picture_copy(shot->truth), *const got = picture_copy(shot->truth);
    CHECK(merge(shot, (DnRenderJob){all, settings, .threads = 1}, expected) == DN_OK, "whole");
    CHECK(merge(shot, (DnRenderJob){part, settings, .threads = 3}, got) == DN_OK, "part");
    CHECK(largest_difference(expected, got, part) == 0, "%d by %d", all.width, all.height);
    const double left = rms_difference(expected, shot->truth, all);
    CHECK(left > 0 && left < 8 * 0.75, "%g levels of 8", left);
    free(expected);
    free(got);
}

static void any_region_and_any_threads_give_the_same_pixels(void)
{
    const DnSettings settings = dn_settings_default();
    for (int trial = 0; trial < effort(1, 4); trial++) {
        Random random = random_stream(1, trial);
        const int width = 90 + random_below(&random, effort(9, 400));
        const int height = 90 + random_below(&random, effort(9, 400));
        Frames shot = shoot(width, height, 1 + trial % 4, &random);
        const int x = random_below(&random, width / 2), y = random_below(&random, height / 2);
        check_part(&shot, trial % 3 ? &settings : NULL, (DnRect){x, y, width / 3, height / 2});
        release(&shot);
    }
}

/* The whole is done in bands of 640 rows, and the part in one. */
static void no_seam_shows_between_bands(void)
{
#ifdef __SANITIZE_ADDRESS__
    const bool slow = true;
#else
    const bool slow = effort(true, false);
#endif
    if (slow) {
        skip("its 5 megapixels take too long here");
        return;
    }
    Random random = {2};
    DnSettings settings = dn_settings_default();
    settings.method = DN_METHOD_DCT;
    settings.refine = 0;
    Frames shot = shoot(6600, 700, 1, &random);
    check_part(&shot, &settings, (DnRect){3000, 200, 100, 500});
    release(&shot);
}

static bool count_down(void *calls, double done)
{
    CHECK(done >= 0 && done <= 1 + 1e-9, "%g", done);
    return --*(int *)calls > 0;
}

static void a_cancel_is_heard_at_any_time(void)
{
    Random random = {3};
    const DnSettings settings = dn_settings_default();
    Frames shot = shoot(96, 80, 3, &random);
    Picture *const result = picture_copy(shot.truth);
    DnStatus status = DN_CANCELLED;
    for (int allowed = 1; status == DN_CANCELLED; allowed *= effort(16, 2)) {
        int calls = allowed;
        status = merge(
            &shot,
            (DnRenderJob){whole(result), &settings, .monitor = {count_down, &calls}, .threads = 1},
            result);
        CHECK(status == (calls > 0 ? DN_OK : DN_CANCELLED), "%d after %d", status, allowed);
    }
    free(result);
    release(&shot);
}

static void the_smallest_frames_are_merged_or_refused(void)
{
    Random random = {4};
    for (int side = 1; side < effort(9, 40); side += side / 2 + 1) {
        Frames shot = shoot(side, 41 - side, 3, &random);
        Picture *const result = picture_copy(shot.pictures[0]);
        const DnStatus status = merge(&shot, (DnRenderJob){whole(result), .threads = 2}, result);
        CHECK(status == DN_OK || status == DN_ERROR_NO_MATCH, "%d at %d", status, side);
        CHECK(largest_difference(result, shot.truth, whole(result)) < 80, "at %d", side);
        free(result);
        release(&shot);
    }
}

int main(void)
{
    static const Test tests[] = {
        TEST(any_region_and_any_threads_give_the_same_pixels),
        TEST(no_seam_shows_between_bands),
        TEST(a_cancel_is_heard_at_any_time),
        TEST(the_smallest_frames_are_merged_or_refused),
    };
    return run_tests(tests, COUNT(tests));
}
