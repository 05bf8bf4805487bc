/* Each vector kernel against its plain twin, at every instruction set that this processor has, on
 * random shapes, strides and alignments. Whole buffers are compared, so a stray write shows too. */
#include <stdlib.h>

#include "core/models/bundled.h"
#include "core/stages/dct2net.h"
#include "tests/core/check.h"
#include "tools/common/random.h"

enum {
    ROOM = 3 * DN_DCT, /* The most that a random stride exceeds its row by. */
};

/* Runs one kernel on input that depends on `random` alone. It returns all that the kernel could
 * have written, in a plane that the caller releases. */
typedef DnPlane Trial(const DnKernels *kernels, Random *random);

static DnPlane random_plane(int width, int height, float low, float high, Random *random)
{
    DnPlane plane = {.rect = {0, 0, width, height},
                     .stride = width + DN_ROW_SLACK + random_below(random, ROOM)};
    const size_t length = plane.stride * height;
    plane.data = dn_buffer_reserve(&plane.buffer, (length + DN_DCT) * sizeof(float));
    if (!plane.data)
        abort();
    plane.data += random_below(random, DN_DCT);
    for (size_t i = 0; i < length; i++)
        plane.data[i] = random_between(random, low, high);
    return plane;
}

/* Part `index` of a plane that holds several of `height` above one another. */
static DnPlane part_of(const DnPlane *plane, int index, int height)
{
    return (DnPlane){
        {0, 0, plane->rect.width, height}, plane->stride, dn_at(plane, 0, index * height), {0}};
}

static DnCurve random_curve(Random *random)
{
    DnCurve curve;
    for (int k = 0; k < DN_KNOTS; k++)
        curve.knots[k] = random_between(random, 0.3F, 3);
    return curve;
}

static void compare(Trial *trial, float tolerance)
{
    const DnKernels plain = dn_kernels(DN_CPU_PLAIN);
    for (int seed = 0; seed < effort(6, 120); seed++) {
        Random random = random_stream(1, seed);
        DnPlane expected = trial(&plain, &random);
        for (DnCpu cpu = DN_CPU_PORTABLE; cpu <= DN_CPU_AVX512; cpu++) {
            if (!dn_cpu_supported(cpu))
                continue;
            const DnKernels kernels = dn_kernels(cpu);
            random = random_stream(1, seed);
            DnPlane got = trial(&kernels, &random);
            int wrong = 0;
            for (ptrdiff_t i = 0; i < got.stride * got.rect.height; i++)
                wrong += !(fabsf(got.data[i] - expected.data[i]) <=
                           tolerance * (0.01F + fabsf(expected.data[i])));
            CHECK(wrong == 0, "level %d, seed %d: %d values differ", cpu, seed, wrong);
            dn_buffer_release(&got.buffer);
        }
        dn_buffer_release(&expected.buffer);
    }
}

static DnPlane try_dct_patch(const DnKernels *kernels, Random *random)
{
    const DnDctBasis basis = dn_dct_basis_table();
    DnPlane in = random_plane(DN_DCT, DN_DCT, -1, 1, random);
    const DnPlane out = random_plane(DN_DCT_AREA, 1, 0, 1, random);
    kernels->dct_patch(&basis, in.data, in.stride, out.data);
    dn_buffer_release(&in.buffer);
    return out;
}

static DnDctPass random_pass(int width, int height, Random *random)
{
    DnDctPass pass = {.basis = dn_dct_basis_table(), .brightness_scale = 0.8F};
    pass.channels = random_below(random, 3) ? DN_CHANNELS : 1;
    pass.reduction = 1 + random_below(random, 4);
    pass.width = random_below(random, width);
    pass.height = random_below(random, height);
    for (int i = 0; i < DN_DCT; i++)
        pass.window[i] = random_between(random, 0.2F, 1);
    for (int c = 0; c < DN_CHANNELS; c++) {
        pass.curves[c] = random_curve(random);
        for (int j = 0; j < DN_DCT_AREA; j++)
            pass.precision[c][j] = random_between(random, 1, 30);
    }
    return pass;
}

static DnPatchLuma random_patch_luma(Random *random)
{
    DnPatchLuma luma = {.share = random_between(random, 0.5F, 1)};
    for (int c = 0; c < DN_CHANNELS; c++) {
        luma.low_variance[c] = random_between(random, 0.5F, 5);
        luma.correlation[c] = random_between(random, -0.45F, 0.45F);
    }
    for (int k = 0; k < 2 * DN_DCT_AREA; k++)
        luma.chroma_over_luma[k % 2][k / 2] = random_between(random, 0.1F, 2);
    return luma;
}

/* Upright lines put all of their evidence in the first row of frequencies. Theirs is from far under
 * the threshold to well over it, and the rest has none. */
static void make_faint_with_lines(const DnPlane *plane, Random *random)
{
    const float strength = random_between(random, 0, 0.15F);
    for (int x = 0; x < plane->rect.width; x++) {
        const float line = random_between(random, -strength, strength);
        for (int y = 0; y < plane->rect.height; y++)
            *dn_at(plane, x, y) = 0.5F + line + 0.002F * *dn_at(plane, x, y);
    }
}

static DnPlane try_dct_pass(const DnKernels *kernels, bool soft, Random *random)
{
    DnRect patches = {.x = random_below(random, 20)};
    patches.y = random_below(random, 9);
    patches.width = soft ? 1 + random_below(random, 37) : 1;
    patches.height = 1 + random_below(random, soft ? 7 : 60);
    const int width = patches.x + DN_SOFT_SPACING * patches.width + DN_DCT;
    const int height = patches.y + (soft ? DN_SOFT_STEP : 1) * patches.height + DN_DCT;
    DnDctPass pass = random_pass(width, height, random);
    DnPlane out = random_plane(width, 2 * DN_CHANNELS * height, 0.01F, 0.02F, random);
    DnPlane noisy[DN_CHANNELS], pilot[DN_CHANNELS], sum[DN_CHANNELS], weight[DN_CHANNELS];
    for (int c = 0; c < DN_CHANNELS; c++) {
        noisy[c] = random_plane(width, height, 0, 1, random);
        pilot[c] = random_plane(width, height, 0, 1, random);
        sum[c] = part_of(&out, 2 * c, height);
        weight[c] = part_of(&out, 2 * c + 1, height);
        if (!soft && random_below(random, 2))
            make_faint_with_lines(&noisy[c], random);
    }
    DnNoiseMap map = {2, 2, 0.02F, 0.01F, .sigma = 0};
    for (int i = 0; i < 4; i++)
        map.variance[i] = random_between(random, 0.5F, 2);
    const DnDctPlanes planes = {noisy, soft && random_below(random, 2) ? pilot : NULL, sum, weight,
                                &map};
    if (soft) {
        float r[6];
        for (size_t i = 0; i < COUNT(r); i++)
            r[i] = random_between(random, 0.05F, 1);
        pass.soft = (DnSoftShrinkage){r[0], r[1], {r[2], r[3]}, 3 * r[4], 3 * r[5]};
        if (pass.channels == DN_CHANNELS && random_below(random, 4))
            pass.patch_luma = random_patch_luma(random);
        for (int c = 1; c < DN_CHANNELS; c++)
            dn_plane_add(&noisy[0], random_between(random, 0, 1), noisy[0].rect, &noisy[c]);
        kernels->soft_dct(&pass, &planes, patches);
    } else {
        kernels->dct_column(&pass, &planes, patches.x, patches.y, patches.height);
    }
    for (int c = 0; c < DN_CHANNELS; c++) {
        dn_buffer_release(&noisy[c].buffer);
        dn_buffer_release(&pilot[c].buffer);
    }
    return out;
}

static DnPlane try_dct_column(const DnKernels *kernels, Random *random)
{
    return try_dct_pass(kernels, false, random);
}

static DnPlane try_soft_dct(const DnKernels *kernels, Random *random)
{
    return try_dct_pass(kernels, true, random);
}

static DnPackedTransform random_transform(DnBuffer *storage, Random *random)
{
    const DnTransform *transform;
    DnPackedTransform packed;
    if (dn_bundled_transform(DN_PATCH_MIN + 2 * random_below(random, 6), DN_NOISE_WHITE,
                             &transform) != DN_OK ||
        !dn_dct2net_pack(&packed, transform, 1, storage))
        abort();
    return packed;
}

static DnPlane try_dct2net_analyse(const DnKernels *kernels, Random *random)
{
    DnBuffer storage = {0};
    const DnPackedTransform packed = random_transform(&storage, random);
    DnPlane in = random_plane(2 * DN_DCT, 2 * DN_DCT, -1, 1, random);
    const DnPlane out = random_plane(DN_PATCH_BATCH * DN_COEFFICIENTS_MAX, 1, 0, 1, random);
    const float *patches[DN_PATCH_BATCH];
    for (int p = 0; p < DN_PATCH_BATCH; p++) {
        const int x = random_below(random, DN_DCT);
        patches[p] = dn_at(&in, x, random_below(random, DN_DCT));
    }
    kernels->dct2net_analyse(&packed, patches, in.stride, out.data);
    dn_buffer_release(&in.buffer);
    dn_buffer_release(&storage);
    return out;
}

static DnPlane try_dct2net_synthesise(const DnKernels *kernels, Random *random)
{
    DnBuffer storage = {0};
    const DnPackedTransform packed = random_transform(&storage, random);
    DnLearnedThresholds thresholds = {.curve = random_curve(random)};
    float coefficients[DN_COEFFICIENTS_MAX] = {0};
    for (int j = 0; j < packed.size * packed.size; j++) {
        thresholds.limit[j] = random_between(random, 0, 30);
        coefficients[j] = random_between(random, -8, 8);
    }
    const DnPlane out = random_plane(packed.size, packed.size + 1, 0, 1, random);
    *dn_at(&out, 0, packed.size) = kernels->dct2net_synthesise(
        &packed, &thresholds, random_between(random, 0.5F, 2), coefficients, out.data, out.stride);
    dn_buffer_release(&storage);
    return out;
}

/* The caller frees them. */
static int16_t *random_shorts(size_t count, int most, Random *random)
{
    int16_t *const values = malloc(count * sizeof *values);
    if (!values)
        abort();
    for (size_t i = 0; i < count; i++)
        values[i] = (int16_t)(random_below(random, 2 * most + 1) - most);
    return values;
}

/* Frees `values`. */
static DnPlane plane_of(DnActivation *values, int count)
{
    DnPlane plane = {0};
    if (!dn_plane_zeros(&plane, (DnRect){0, 0, count, 1}))
        abort();
    plane.stride = count;
    dn_from_activations(values, count, plane.data);
    free(values);
    return plane;
}

enum {
    OUTPUTS_MAX = 4 * DN_PANEL,
};

/* Without weights. Some results exceed its limit. */
static DnNetworkLayer random_layer(int32_t biases[OUTPUTS_MAX], Random *random)
{
    for (int o = 0; o < OUTPUTS_MAX; o++)
        biases[o] = random_below(random, 1 << 20) - (1 << 19);
    DnNetworkLayer layer = {.biases = biases, .shift = 8 + random_below(random, 8)};
    layer.outputs = DN_PANEL * (1 + random_below(random, OUTPUTS_MAX / DN_PANEL));
    layer.limit = random_below(random, 2) ? INT16_MAX : DN_CONVOLVED_MAX;
    layer.rectified = random_below(random, 2);
    return layer;
}

static DnPlane try_layer(const DnKernels *kernels, Random *random)
{
    int32_t biases[OUTPUTS_MAX];
    DnNetworkLayer layer = random_layer(biases, random);
    layer.kernel_rows = 1 + random_below(random, DN_KERNEL_ROWS_MAX);
    layer.row_length = dn_min(layer.kernel_rows, 2) * (1 + random_below(random, 100));
    DnActivationRow row = {.pixels = 1 + random_below(random, 40)};
    row.in_step = 1 + random_below(random, 100);
    row.out_step = layer.outputs + random_below(random, 20);
    const ptrdiff_t inputs = layer.kernel_rows * (ptrdiff_t)layer.row_length;
    const ptrdiff_t in_row = row.in_step * row.pixels + layer.row_length;
    const ptrdiff_t out_row = row.out_step * (row.pixels + 12);
    int16_t *const weights = random_shorts(layer.outputs * dn_paired_inputs(&layer), 100, random);
    for (int o = 0; inputs % 2 && o < layer.outputs; o++)
        weights[dn_weight_index(&layer, o, inputs)] = 0;
    layer.weights = weights;
    DnActivation *const in = random_shorts(layer.kernel_rows * in_row, INT16_MAX, random);
    for (int k = 0; k < layer.kernel_rows; k++)
        row.in[k] = in + k * in_row;
    row.out = random_shorts(2 * out_row, INT16_MAX, random);
    const int addend = random_below(random, 3);
    row.addend = addend < 2 ? row.out + addend * out_row : NULL;
    layer.gates = row.addend && random_below(random, 2);
    kernels->apply_layer(&layer, &row);
    free(weights);
    free(in);
    return plane_of(row.out, 2 * (int)out_row);
}

static DnPlane try_convolve(const DnKernels *kernels, Random *random)
{
    const ptrdiff_t channels = DN_PANEL * (1L + random_below(random, 9));
    int32_t biases[OUTPUTS_MAX];
    DnNetworkLayer layer = random_layer(biases, random);
    layer.kernel_rows = 3;
    layer.row_length = 3 * (int)channels;
    DnConvolvedRows rows = {.pixels = 1 + random_below(random, 110)};
    const ptrdiff_t taps = 9 * channels * layer.outputs, in_row = channels * (rows.pixels + 2);
    const ptrdiff_t out_row = layer.outputs * (rows.pixels + 2L);
    int16_t *const weights = random_shorts(3 * taps, 45, random);
    layer.weights = weights;
    layer.winograd = weights + taps;
    dn_winograd_weights(&layer, weights + taps);
    DnActivation *const in = random_shorts(DN_WINDOW * in_row, DN_CONVOLVED_MAX, random);
    for (int y = 0; y < DN_WINDOW; y++)
        rows.in[y] = in + y * in_row;
    DnActivation *const out = random_shorts(4 * out_row, INT16_MAX, random);
    const bool adds = random_below(random, 2);
    for (int y = 0; y < 2; y++) {
        rows.out[y] = out + y * out_row + layer.outputs;
        rows.addend[y] = adds ? out + (2 + y) * out_row : NULL;
    }
    DnBuffer spare = {0};
    rows.spare = dn_buffer_reserve(&spare, dn_convolution_spare(&layer) * sizeof *rows.spare);
    kernels->convolve(&layer, &rows);
    dn_buffer_release(&spare);
    free(weights);
    free(in);
    return plane_of(out, 4 * (int)out_row);
}

static void convolve_equals_its_twin(void)
{
    compare(try_convolve, 0);
}

static void a_layer_equals_its_twin(void)
{
    compare(try_layer, 0);
}

static void dct_patch_equals_its_twin(void)
{
    compare(try_dct_patch, 1e-4F);
}

static void dct_column_equals_its_twin(void)
{
    compare(try_dct_column, 2e-3F);
}

/* The soft gain takes a reciprocal of 11 bits. */
static void soft_dct_equals_its_twin(void)
{
    compare(try_soft_dct, 2e-3F);
}

static void dct2net_analyse_equals_its_twin(void)
{
    compare(try_dct2net_analyse, 2e-4F);
}

static void dct2net_synthesise_equals_its_twin(void)
{
    compare(try_dct2net_synthesise, 1e-4F);
}

static DnPlane try_shift_patch(const DnKernels *kernels, Random *random)
{
    DnShiftTaps taps;
    for (int i = 0; i < DN_SHIFT_TAPS; i++) {
        taps.across[i] = random_between(random, -0.2F, 1);
        taps.down[i] = random_between(random, -0.2F, 1);
    }
    const int side = DN_DCT + DN_SHIFT_TAPS - 1;
    DnPlane in = random_plane(side, side, 0, 1, random);
    const DnPlane out = random_plane(DN_DCT_AREA, 1, 0, 1, random);
    kernels->shift_patch(&taps, in.data, in.stride, out.data);
    dn_buffer_release(&in.buffer);
    return out;
}

/* The gains run from where a frame is trusted fully to where it hardly counts. */
static DnPlane try_merge_patch(const DnKernels *kernels, Random *random)
{
    DnPlane differences = random_plane(DN_DCT_AREA, DN_CHANNELS, -1, 1, random);
    DnPlane precision = random_plane(DN_DCT_AREA, DN_CHANNELS, 1, 5, random);
    const int length = (1 + DN_CHANNELS) * DN_DCT_AREA;
    const DnPlane sums = random_plane(length + 1, 1, 1, 2, random);
    DnMergedPatch job = {.channels = random_below(random, 3) ? DN_CHANNELS : 1, .sums = sums.data};
    DnPlane trust = random_plane(DN_DCT_AREA, 1, 0, 1, random);
    job.trust = trust.data;
    job.share = random_between(random, 0.1F, 1);
    for (int c = 0; c < DN_CHANNELS; c++) {
        job.differences[c] = dn_at(&differences, 0, c);
        job.precision[c] = dn_at(&precision, 0, c);
        job.gains[c] = random_between(random, 0.6F, 1.6F);
    }
    sums.data[length] = kernels->merge_patch(&job);
    dn_buffer_release(&differences.buffer);
    dn_buffer_release(&precision.buffer);
    dn_buffer_release(&trust.buffer);
    return sums;
}

static DnPlane try_finish_patch(const DnKernels *kernels, Random *random)
{
    DnPlane in = random_plane(DN_DCT_AREA, 2, 0, 3, random);
    const DnPlane out = random_plane(DN_DCT_AREA, 1, 0, 1, random);
    kernels->finish_patch(in.data, dn_at(&in, 0, 1), out.data);
    dn_buffer_release(&in.buffer);
    return out;
}

static void the_merging_kernels_equal_their_twins(void)
{
    compare(try_shift_patch, 1e-4F);
    compare(try_merge_patch, 2e-3F);
    compare(try_finish_patch, 2e-4F);
}

int main(void)
{
    static const Test tests[] = {
        TEST(dct_patch_equals_its_twin),       TEST(dct_column_equals_its_twin),
        TEST(dct2net_analyse_equals_its_twin), TEST(dct2net_synthesise_equals_its_twin),
        TEST(a_layer_equals_its_twin),         TEST(soft_dct_equals_its_twin),
        TEST(convolve_equals_its_twin),        TEST(the_merging_kernels_equal_their_twins),
    };
    return run_tests(tests, COUNT(tests));
}
