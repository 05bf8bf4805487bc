/* dct2net-bench-core: the matrix kernels against the processor's peak, and the core's threads. */
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/models/bundled.h"
#include "core/models/inference.h"
#include "core/noise/measure.h"
#include "core/stages/dct2net.h"
#include "core/stages/refine.h"
#include "tools/common/files.h"
#include "tools/measure/kernels/peak.h"

/* Each figure is the best of several tries, taken in turn with what it is compared to. */
enum {
    KERNEL_TRIES = 30,
    THREAD_TRIES = 5,
    SIDE = 96, /* Patch positions across and down, in one try. */
};

typedef struct {
    const char *name;
    DnCpu cpu;
    double (*peak)(int rounds, float *sink);
} Level;

typedef struct {
    DnPackedTransform packed;
    DnPlane plane;
    DnWorkspace workspace;
} Bench;

/* Each returns its operations, without those on padding. */
typedef double Task(Bench *bench);

static double analyse_plane(Bench *bench)
{
    _Alignas(64) float coefficients[DN_PATCH_BATCH * DN_COEFFICIENTS_MAX];
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x += DN_PATCH_BATCH) {
            const float *patches[DN_PATCH_BATCH];
            for (int i = 0; i < DN_PATCH_BATCH; i++)
                patches[i] = dn_at(&bench->plane, x + i, y);
            bench->workspace.kernels.dct2net_analyse(&bench->packed, patches, bench->plane.stride,
                                                     coefficients);
        }
    return 2.0 * SIDE * SIDE * pow(bench->packed.size, 4);
}

static void give_zeros(void *user, DnRect groups, float *values)
{
    (void)user;
    memset(values, 0, sizeof(float) * DN_REFINER_INPUTS * groups.width);
}

static void drop_outputs(void *user, DnRect groups, const float *values)
{
    (void)user, (void)groups, (void)values;
}

/* The whole network, on one tile. */
static double refine_tile(Bench *bench)
{
    const DnRect groups = {0, 0, DN_TILE / DN_GROUP_SIDE, DN_TILE / DN_GROUP_SIDE};
    const DnGraph *network;
    require_ok(dn_bundled_graph(DN_GRAPH_REFINER, &network), "reading the weights");
    require_ok(dn_infer(network, groups, (DnNetworkEnds){give_zeros, drop_outputs, NULL},
                        dn_scratch_of(&bench->workspace)),
               "refining");
    return 2 * dn_graph_multiplications(network, groups);
}

static void time_task(const char *name, Task *task, Level level, Bench *bench)
{
    bench->workspace.kernels = dn_kernels(level.cpu);
    double peak = 0, kernel = 0;
    float sink = 0;
    for (int i = 0; i < KERNEL_TRIES; i++) {
        const double start = omp_get_wtime(), peak_operations = level.peak(2000000, &sink);
        const double middle = omp_get_wtime(), operations = task(bench);
        kernel = fmax(kernel, operations / (omp_get_wtime() - middle));
        peak = fmax(peak, peak_operations / (middle - start));
    }
    printf("%s, %s: %.1f of %.1f GFLOPS, %.1f %% of the peak\n", name, level.name, kernel / 1e9,
           peak / 1e9, 100 * kernel / peak);
}

static void time_kernels(const Picture *picture)
{
    static const Level levels[] = {
#if defined(__x86_64__)
        {"AVX-512", DN_CPU_AVX512, fma_peak_avx512},
        {"AVX2", DN_CPU_AVX2, fma_peak_avx2},
#endif
        {"portable", DN_CPU_PORTABLE, fma_peak_portable},
    };
    const DnTransform *transform;
    require_ok(dn_bundled_transform(dn_settings_default().patch_size, DN_NOISE_CAMERA, &transform),
               "transform");
    Bench bench = {0};
    DnBuffer storage = {0};
    const int side = SIDE + DN_PATCH_MAX;
    if (!dn_dct2net_pack(&bench.packed, transform, 1, &storage) ||
        !dn_plane_shape(&bench.plane, (DnRect){0, 0, side, side}))
        fail("not enough memory");
    for (int y = 0; y < side; y++)
        for (int x = 0; x < side; x++)
            *dn_at(&bench.plane, x, y) =
                picture->pixels[picture_index(picture, x % picture->width, y % picture->height)];
    for (size_t i = 0; i < G_N_ELEMENTS(levels); i++)
        if (dn_cpu_supported(levels[i].cpu)) {
            time_task("DCT2net analysis", analyse_plane, levels[i], &bench);
            time_task("Second stage", refine_tile, levels[i], &bench);
        }
    dn_workspace_release(&bench.workspace);
    dn_buffer_release(&storage);
    dn_buffer_release(&bench.plane.buffer);
}

static void time_threads(const Picture *picture)
{
    const DnSettings settings = dn_settings_default();
    Picture *const result = picture_copy(picture);
    DnJob job = picture_job(picture, result, &settings);
    const double begun = omp_get_wtime();
    require_ok(picture_measure(&job), "measuring");
    printf("Measuring the noise: %.2f s\n", omp_get_wtime() - begun);
    double seconds[2] = {INFINITY, INFINITY};
    for (int i = 0; i < 2 * THREAD_TRIES; i++) {
        job.threads = 1 + i % 2;
        const double start = omp_get_wtime();
        require_ok(dn_denoise(&job), "denoising");
        seconds[i % 2] = fmin(seconds[i % 2], omp_get_wtime() - start);
    }
    printf("Core alone, %.1f MP: %.3f s with one thread, %.3f s with two, %.2f times as fast\n",
           picture->width * 1e-6 * picture->height, seconds[0], seconds[1],
           seconds[0] / seconds[1]);
    free(result);
}

int main(int argc, char **argv)
{
    const GOptionEntry entries[] = {G_OPTION_ENTRY_NULL};
    parse_options(&argc, &argv, "PICTURE", "Times the core on a noisy photograph.", entries);
    if (argc != 2)
        fail("give one PNG or JPEG picture");
    Picture *const picture = load_picture(argv[1]);
    time_kernels(picture);
    time_threads(picture);
    free(picture);
    return 0;
}
