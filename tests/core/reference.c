#include "tests/core/reference.h"

#include <stdlib.h>

#include "core/stages/classify.h"
#include "tests/core/scenes.h"

enum {
    MOST = 256,
};

static double opponent(int colours, int channel, int c)
{
    static const double rows[3][3] = {{1, 1, 1}, {1, 0, -1}, {1, -2, 1}}, squares[3] = {3, 2, 6};
    return colours == 1 ? 1 : rows[channel][c] / sqrt(squares[channel]);
}

static double mirrored(const Picture *picture, int x, int y, int c)
{
    return pixel(picture, dn_mirror(x, picture->width), dn_mirror(y, picture->height))[c];
}

typedef struct {
    int size;
    double analysis[MOST][MOST], synthesis[MOST][MOST];
} Basis;

static const Basis *basis_of(const DnTransform *transform)
{
    static Basis basis;
    const int p = basis.size = transform ? transform->size : 16, n = p * p;
    for (int j = 0; j < n; j++)
        for (int k = 0; k < n; k++) {
            const int u = j / p, v = j % p, x = k / p, y = k % p;
            const double dct = 2.0 / p * (u ? 1 : sqrt(0.5)) * (v ? 1 : sqrt(0.5)) *
                               cos((2 * x + 1) * u * DN_PI / (2 * p)) *
                               cos((2 * y + 1) * v * DN_PI / (2 * p));
            basis.analysis[j][k] = transform ? transform->analysis[j * n + k] : dct;
            basis.synthesis[j][k] = transform ? transform->synthesis[j * n + k] : dct;
        }
    return &basis;
}

/* out = P phi(inverse(P) patch); returns the weight. */
static double denoise_patch(const Basis *basis, const double *patch, double lambda, double *out)
{
    const int n = basis->size * basis->size;
    int survivors = 0;
    for (int j = 0; j < n; j++) {
        double c = 0;
        for (int k = 0; k < n; k++)
            c += basis->analysis[j][k] * patch[k];
        if (j > 0 && fabs(c) <= lambda)
            continue;
        survivors += j > 0;
        for (int k = 0; k < n; k++)
            out[k] += basis->synthesis[j][k] * c;
    }
    return 1.0 / (1 + survivors);
}

static void add_channel(const Picture *noisy, const Basis *basis, double lambda, bool thinned,
                        int channel, Picture *result)
{
    const int p = basis->size, width = noisy->width, height = noisy->height;
    const int colours = colours_of(noisy);
    double(*const sums)[2] = calloc((size_t)width * height, sizeof *sums);
    for (int top = 1 - p; top < height; top++)
        for (int left = 1 - p; left < width; left++) {
            if (thinned && !dn_on_thin_lattice(left, top, DN_THINNING))
                continue;
            double patch[MOST] = {0}, out[MOST] = {0};
            for (int k = 0; k < p * p; k++)
                for (int c = 0; c < colours; c++)
                    patch[k] += opponent(colours, channel, c) *
                                mirrored(noisy, left + k % p, top + k / p, c);
            const double weight = denoise_patch(basis, patch, lambda, out);
            for (int k = 0; k < p * p; k++) {
                const int x = left + k % p, y = top + k / p;
                if (x >= 0 && x < width && y >= 0 && y < height) {
                    sums[y * width + x][0] += weight * out[k];
                    sums[y * width + x][1] += weight;
                }
            }
        }
    for (int i = 0; i < width * height; i++)
        for (int c = 0; c < colours; c++)
            pixel(result, i % width, i / width)[c] +=
                (float)(opponent(colours, channel, c) * sums[i][0] / sums[i][1]);
    free(sums);
}

Picture *reference_denoise(const Picture *noisy, double sigma, const DnTransform *transform,
                           bool thinned)
{
    Picture *const result = picture_new(noisy->width, noisy->height, noisy->channels);
    const Basis *const basis = basis_of(transform);
    for (int channel = 0; channel < colours_of(noisy); channel++)
        add_channel(noisy, basis, 3 * sigma / 255, thinned, channel, result);
    return result;
}

/* Channel 0 is the gradient's length and 1 its angle in degrees. */
static Picture *gradient_of(const Picture *grey)
{
    Picture *const smooth = picture_copy(grey);
    Picture *const gradient = picture_new(grey->width, grey->height, 2);
    for (int i = 0; i < grey->width * grey->height; i++) {
        double sum = 0, total = 0;
        for (int dy = -3; dy <= 3; dy++)
            for (int dx = -3; dx <= 3; dx++) {
                const double weight = exp(-(dx * dx + dy * dy) / 2.0);
                sum += weight * mirrored(grey, i % grey->width + dx, i / grey->width + dy, 0);
                total += weight;
            }
        smooth->pixels[i] = (float)(sum / total);
    }
    for (int y = 0; y < grey->height; y++)
        for (int x = 0; x < grey->width; x++) {
            double gx = 0, gy = 0;
            for (int dy = -1; dy <= 1; dy++)
                for (int dx = -1; dx <= 1; dx++) {
                    gx += dx * (2 - abs(dy)) * mirrored(smooth, x + dx, y + dy, 0);
                    gy += dy * (2 - abs(dx)) * mirrored(smooth, x + dx, y + dy, 0);
                }
            pixel(gradient, x, y)[0] = (float)hypot(gx, gy);
            pixel(gradient, x, y)[1] = (float)(atan2(gy, gx) * 180 / DN_PI);
        }
    free(smooth);
    return gradient;
}

/* Replaces `*flags` with its dilation, kept only where `allowed` is set, if that is given. */
static void dilate(Picture **flags, int radius, const Picture *allowed)
{
    Picture *const out = picture_new((*flags)->width, (*flags)->height, 1);
    for (int y = 0; y < out->height; y++)
        for (int x = 0; x < out->width; x++)
            for (int dy = -radius; dy <= radius; dy++)
                for (int dx = -radius; dx <= radius; dx++)
                    if ((!allowed || *pixel(allowed, x, y) > 0) &&
                        mirrored(*flags, x + dx, y + dy, 0) > 0)
                        *pixel(out, x, y) = 1;
    free(*flags);
    *flags = out;
}

static Picture *canny(const Picture *grey, double upper)
{
    Picture *const gradient = gradient_of(grey), *const weak = picture_copy(grey);
    Picture *edges = picture_copy(grey);
    for (int y = 0; y < grey->height; y++)
        for (int x = 0; x < grey->width; x++) {
            const double length = pixel(gradient, x, y)[0];
            const double angle = round(pixel(gradient, x, y)[1] / 45.0) * DN_PI / 4;
            const int dx = (int)lround(cos(angle)), dy = (int)lround(sin(angle));
            const bool ridge = length >= mirrored(gradient, x + dx, y + dy, 0) &&
                               length >= mirrored(gradient, x - dx, y - dy, 0);
            *pixel(weak, x, y) = ridge && length > upper / 2;
            *pixel(edges, x, y) = ridge && length > upper;
        }
    for (int round = 0; round < DN_HYSTERESIS_REACH; round++)
        dilate(&edges, 1, weak);
    free(gradient);
    free(weak);
    return edges;
}

static Picture *total_variation(const Picture *grey, double threshold)
{
    Picture *const edges = picture_copy(grey);
    for (int i = 0; i < grey->width * grey->height; i++) {
        double sum = 0;
        for (int k = 0; k < 25; k++) {
            const int x = i % grey->width + k % 5 - 2, y = i / grey->width + k / 5 - 2;
            sum += hypot(mirrored(grey, x + 1, y, 0) - mirrored(grey, x, y, 0),
                         mirrored(grey, x, y + 1, 0) - mirrored(grey, x, y, 0));
        }
        edges->pixels[i] = 8 * sum / 25 > threshold;
    }
    return edges;
}

Picture *reference_mask(const Picture *rough, const DnSettings *settings)
{
    Picture *const grey = picture_grey(rough);
    Picture *mask = (settings->classifier == DN_CLASSIFIER_TV ? total_variation : canny)(
        grey, settings->edge_threshold);
    dilate(&mask, settings->dilation / 2, NULL);
    free(grey);
    return mask;
}
