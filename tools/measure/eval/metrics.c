#include "tools/measure/eval/metrics.h"

#include <cblas.h>
#include <glib.h>

#include "tools/common/matrix.h"

enum {
    WINDOW = 11,
    MOMENTS = 5,
};

static double similarity(const double *m)
{
    const double c1 = 0.01 * 0.01, c2 = 0.03 * 0.03;
    const double product = m[0] * m[1], squares = m[0] * m[0] + m[1] * m[1];
    return (2 * product + c1) * (2 * (m[4] - product) + c2) /
           ((squares + c1) * (m[2] + m[3] - squares + c2));
}

double structural_similarity(const Picture *a, const Picture *b)
{
    if (a->width < WINDOW || a->height < WINDOW)
        return NAN;
    double taps[WINDOW], total = 0;
    for (int i = 0; i < WINDOW; i++)
        total += taps[i] = exp(-pow(i - (WINDOW - 1) / 2.0, 2) / (2 * 1.5 * 1.5));
    const size_t channels = (size_t)a->channels, row = a->width * channels;
    const size_t places = row - (WINDOW - 1) * channels;
    g_autofree double *columns = g_new(double, row *MOMENTS);
    double sum = 0;
    for (int top = 0; top + WINDOW <= a->height; top++) {
        memset(columns, 0, row * MOMENTS * sizeof(double));
        for (int i = 0; i < WINDOW; i++)
            for (size_t k = 0; k < row; k++) {
                const double x = a->pixels[(top + i) * row + k], y = b->pixels[(top + i) * row + k];
                const double terms[MOMENTS] = {x, y, x * x, y * y, x * y};
                for (int m = 0; m < MOMENTS; m++)
                    columns[k * MOMENTS + m] += taps[i] / total * terms[m];
            }
        for (size_t k = 0; k < places; k++) {
            double moments[MOMENTS] = {0};
            for (int i = 0; i < WINDOW; i++)
                for (int m = 0; m < MOMENTS; m++)
                    moments[m] += taps[i] / total * columns[(k + i * channels) * MOMENTS + m];
            sum += similarity(moments);
        }
    }
    return sum / (double)places / (a->height - WINDOW + 1);
}

/* Replaces each of `count` patches with its denoised self, and sets its weight. */
static void shrink_patches(const float *analysis, const float *synthesis, int n, int count,
                           float lambda, float *patches, float *weights)
{
    g_autofree float *coefficients = g_new(float, (size_t)count *n);
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, count, n, n, 1, patches, n, analysis, n, 0,
                coefficients, n);
    for (int i = 0; i < count; i++) {
        float *const own = coefficients + (size_t)i * n;
        int survivors = 1;
        for (int j = 1; j < n; j++) {
            survivors += fabsf(own[j]) > lambda;
            own[j] = fabsf(own[j]) > lambda ? own[j] : 0;
        }
        weights[i] = 1 / (float)survivors;
    }
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, count, n, n, 1, coefficients, n,
                synthesis, n, 0, patches, n);
}

double denoise_patches(const Picture *noisy, const Picture *clean, double sigma,
                       const DnTransform *transform, int size, bool adaptive, Picture *result)
{
    size = transform ? transform->size : size;
    const int n = size * size, width = noisy->width, height = noisy->height;
    const int across = width + size - 1, channels = noisy->channels;
    const size_t length = picture_length(noisy);
    g_autofree float *dct = matrix_dct(size);
    float *const patches = g_new(float, (size_t)across *n);
    float *const weights = g_new(float, across);
    double *const sums = g_new0(double, 2 * length);
    double error = 0;
    for (int line = 0; line < (height + size - 1) * channels; line++) {
        const int top = line / channels - size + 1, c = line % channels;
        for (int i = 0; i < across * size; i++) {
            const float *const row =
                noisy->pixels + picture_index(noisy, 0, dn_mirror(top + i % size, height)) + c;
            for (int k = 0, x = i / size - size + 1; k < size; k++, x++)
                patches[i * size + k] =
                    row[(size_t)(x >= 0 && x < width ? x : dn_mirror(x, width)) * channels];
        }
        shrink_patches(transform ? transform->analysis : dct,
                       transform ? transform->synthesis : dct, n, across,
                       DN_LAMBDA * (float)sigma / DN_LEVELS, patches, weights);
        for (int i = 0; i < across * size; i++) {
            const int left = i / size - size + 1, y = top + i % size;
            const double weight = adaptive ? weights[i / size] : 1;
            for (int x = dn_max(left, 0); y >= 0 && y < height && x < dn_min(left + size, width);
                 x++) {
                const size_t at = picture_index(noisy, x, y) + c;
                const double value = patches[i * size + x - left];
                error += (value - clean->pixels[at]) * (value - clean->pixels[at]);
                sums[2 * at] += weight * value;
                sums[2 * at + 1] += weight;
            }
        }
    }
    for (size_t at = 0; at < length; at++)
        result->pixels[at] = (float)(sums[2 * at] / sums[2 * at + 1]);
    g_free(patches);
    g_free(weights);
    g_free(sums);
    return -10 * log10(error / (double)length / n);
}
