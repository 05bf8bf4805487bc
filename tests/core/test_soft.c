/* The camera model's passes against their formulas in core/kernels.h, at every level. */
#include <stdlib.h>

#include "core/coarse.h"
#include "core/plan.h"
#include "core/spectrum.h"
#include "tests/core/check.h"
#include "tests/core/scenes.h"

typedef double Patch[DN_DCT_AREA];

/* Both ways, the DCT is a sum over all pixels or all frequencies. */
static void transform(const Patch in, bool inverse, Patch out)
{
    static double basis[DN_DCT][DN_DCT];
    for (int i = 0; basis[DN_DCT - 1][DN_DCT - 1] == 0; i++)
        basis[i / DN_DCT][i % DN_DCT] = dn_dct_basis(DN_DCT, i / DN_DCT, i % DN_DCT);
    for (int to = 0; to < DN_DCT_AREA; to++) {
        out[to] = 0;
        for (int from = 0; from < DN_DCT_AREA; from++) {
            const int j = inverse ? from : to, k = inverse ? to : from;
            out[to] += in[from] * basis[j / DN_DCT][k / DN_DCT] * basis[j % DN_DCT][k % DN_DCT];
        }
    }
}

static void analyse(const DnPlane *plane, int x, int y, Patch out)
{
    Patch pixels;
    for (int k = 0; k < DN_DCT_AREA; k++)
        pixels[k] = *dn_at(plane, x + k % DN_DCT, y + k / DN_DCT);
    transform(pixels, false, out);
}

static double slope_of(const DnDctPass *pass, int c, const Patch chroma, const Patch luma,
                       double variance)
{
    double cross = 0, square = 0;
    for (int j = 1; j < DN_DCT_AREA; j++) {
        cross += pass->precision[c][j] / variance * luma[j] * chroma[j];
        square += pass->precision[c][j] / variance * luma[j] * luma[j];
    }
    return cross / square * fmax(0, 1 - pass->soft.least_fit * square / (cross * cross));
}

static double gain_of(const DnSoftShrinkage *soft, int c, const Patch evidence, int j,
                      double luma_gain)
{
    double around = 0;
    for (int i = 0; i < 9; i++) {
        const int u = abs(j % DN_DCT + i % 3 - 1), v = abs(j / DN_DCT + i / 3 - 1);
        around += u < DN_DCT && v < DN_DCT ? evidence[v * DN_DCT + u] / 9 : 0;
    }
    const double t = (evidence[j] + soft->neighbours[c > 0] * (around - evidence[j])) *
                     (c ? 1 + soft->guidance * luma_gain : 1);
    return t * t / (t * t + soft->linear * t + soft->constant);
}

static void add_patch(const DnDctPass *pass, const DnDctPlanes *planes, int x, int y)
{
    Patch luma = {0}, luma_gains = {0};
    double brightness = 0;
    for (int c = 0; c < pass->channels; c++) {
        Patch own, witness, evidence, pixels;
        analyse(&planes->noisy[c], x, y, own);
        analyse(planes->pilot ? &planes->pilot[c] : &planes->noisy[c], x, y, witness);
        brightness = c ? brightness : own[0] / DN_DCT * pass->brightness_scale;
        const double variance = dn_mirror_gain(x, pass->width) * dn_mirror_gain(y, pass->height) *
                                dn_curve_at(&pass->curves[c], (float)brightness);
        const double slope = c ? slope_of(pass, c, own, luma, variance) : 0;
        for (int j = 0; j < DN_DCT_AREA; j++)
            evidence[j] =
                j ? pow(witness[j] - slope * luma[j], 2) * pass->precision[c][j] / variance : 0;
        double survivors = 1;
        for (int j = 0; j < DN_DCT_AREA; j++) {
            const double gain = gain_of(&pass->soft, c, evidence, j, luma_gains[j]);
            survivors += gain * gain;
            own[j] = j ? slope * luma[j] + gain * (own[j] - slope * luma[j]) : own[j];
            luma[j] = c ? luma[j] : own[j];
            luma_gains[j] = c ? luma_gains[j] : gain;
        }
        transform(own, true, pixels);
        for (int k = 0; k < DN_DCT_AREA; k++) {
            const double weight = pass->window[k % DN_DCT] * pass->window[k / DN_DCT] / survivors;
            *dn_at(&planes->sum[c], x + k % DN_DCT, y + k / DN_DCT) += (float)(weight * pixels[k]);
            *dn_at(&planes->weight[c], x + k % DN_DCT, y + k / DN_DCT) += (float)weight;
        }
    }
}

enum {
    NOISY,
    PILOT,
    SUM,
    WEIGHT,
    RESULT,
    KINDS
};

static void check_pass(const DnDctPass *pass, bool has_pilot, DnRect rect,
                       DnPlane planes[KINDS][DN_CHANNELS])
{
    const DnRect reach = dn_grow(rect, DN_DCT_REACH);
    for (int c = 0; c < DN_CHANNELS; c++)
        if (!dn_plane_zeros(&planes[SUM][c], reach) || !dn_plane_zeros(&planes[WEIGHT][c], reach))
            abort();
    const DnDctPlanes plain = {planes[NOISY], has_pilot ? planes[PILOT] : NULL, planes[SUM],
                               planes[WEIGHT]};
    for (int y = reach.y; y < dn_bottom(rect); y++)
        for (int x = reach.x; x < dn_right(rect); x++)
            if (x % pass->step == 0 && (y + x / 2) % pass->step == 0)
                add_patch(pass, &plain, x, y);
    for (DnCpu cpu = DN_CPU_PORTABLE; cpu <= DN_CPU_AVX512; cpu++) {
        DnScratch scratch = {.kernels = dn_kernels(cpu), .should_stop = never_stop};
        CHECK(dn_dct_denoise(pass, plain.noisy, plain.pilot, rect, planes[RESULT], &scratch) ==
                  DN_OK,
              "%d", cpu);
        for (int i = 0; i < rect.width * rect.height * DN_CHANNELS; i++) {
            const int c = i % DN_CHANNELS, x = rect.x + i / DN_CHANNELS % rect.width;
            const int y = rect.y + i / DN_CHANNELS / rect.width;
            const float error = *dn_at(&planes[RESULT][c], x, y) -
                                *dn_at(&planes[SUM][c], x, y) / *dn_at(&planes[WEIGHT][c], x, y);
            CHECK(fabsf(error) * DN_LEVELS < 0.02F, "level %d, channel %d: %g", cpu, c, error);
        }
        dn_scratch_release(&scratch);
    }
}

static void soft_passes_follow_their_formulas(void)
{
    Random random = {1};
    Picture *const clean = scene_discs(96, 96, 3, &random), *const noisy = picture_copy(clean);
    add_camera_noise(noisy, 8, &random);
    DnSettings settings = dn_settings_default();
    settings.method = DN_METHOD_DCT;
    DnJob job = picture_job(noisy, NULL, &settings);
    job.profile = measured(noisy);
    DnPlan plan = {0};
    CHECK(dn_plan_make(&plan, &job) == DN_OK, "plan");

    DnSource sources[2] = {0};
    DnPlane planes[KINDS][DN_CHANNELS] = {0};
    for (int kind = NOISY; kind <= PILOT; kind++) {
        const DnLayer layer = picture_layer(kind == NOISY ? noisy : clean);
        CHECK(dn_source_read(&sources[kind], &layer, dn_grow(whole(clean), DN_DCT), plan.luma) ==
                  DN_OK,
              "read");
        for (int c = 0; c < DN_CHANNELS; c++)
            planes[kind][c] = sources[kind].planes[c];
    }
    const DnRect rect = {3, 6, effort(3, 61), effort(2, 50)};
    check_pass(&plan.first, false, rect, planes);
    check_pass(&plan.second, true, rect, planes);
    check_pass(&plan.coarse, false, rect, planes);

    for (int i = SUM * DN_CHANNELS; i < KINDS * DN_CHANNELS; i++)
        dn_buffer_release(&planes[i / DN_CHANNELS][i % DN_CHANNELS].buffer);
    dn_source_release(&sources[NOISY]);
    dn_source_release(&sources[PILOT]);
    dn_plan_release(&plan);
    free(clean);
    free(noisy);
}

/* The plug-in's thresholds must be the ones that the trainer assumed: a C a / a a. */
static void learned_thresholds_follow_the_noise_in_each_coefficient(void)
{
    Random random = {2};
    Picture *const noise = scene_flat(effort(128, 256), effort(128, 256), 1, 0.5F);
    add_camera_noise(noise, 8, &random);
    const DnProfile profile = measured(noise);
    DnTransform *t;
    if (CHECK(dn_transform_bundled(7, DN_NOISE_CAMERA, &t) == DN_OK, "transform")) {
        enum {
            SIZE = 7,
            N = SIZE * SIZE
        };
        float variances[N];
        dn_spectrum_variances(&profile, 0, t, variances);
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
    dn_transform_free(t);
    free(noise);
}

int main(void)
{
    static const Test tests[] = {
        TEST(soft_passes_follow_their_formulas),
        TEST(learned_thresholds_follow_the_noise_in_each_coefficient),
    };
    return run_tests(tests, COUNT(tests));
}
