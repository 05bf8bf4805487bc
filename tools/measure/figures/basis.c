/* dct2net-basis: pictures of a transform. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tools/common/files.h"
#include "tools/common/matrix.h"

static void paint(Picture *picture, int left, int top, int zoom, float value)
{
    for (int y = top; y < top + zoom; y++)
        for (int x = left; x < left + zoom; x++)
            picture->pixels[picture_index(picture, x, y)] = value;
}

static float largest_magnitude(const float *values, int count)
{
    float largest = 0;
    for (int i = 0; i < count; i++)
        largest = fmaxf(largest, fabsf(values[i]));
    return largest;
}

/* The basis vectors in reading order, each at its own contrast, with 0 as mid-grey. */
static Picture *draw_sheet(const DnTransform *transform, int zoom)
{
    const int size = transform->size, n = size * size, side = (size * (size + 1) + 1) * zoom;
    Picture *const sheet = picture_new(side, side, 1);
    paint(sheet, 0, 0, side, 1);
    for (int j = 0; j < n; j++) {
        const float *const vector = transform->synthesis + (size_t)j * n;
        const float largest = largest_magnitude(vector, n);
        for (int k = 0; k < n; k++)
            paint(sheet, (j % size * (size + 1) + k % size + 1) * zoom,
                  (j / size * (size + 1) + k / size + 1) * zoom, zoom,
                  0.5F + 0.5F * vector[k] / largest);
    }
    return sheet;
}

static Picture *draw_gram(const float *gram, int n, int zoom)
{
    Picture *const picture = picture_new(n * zoom, n * zoom, 1);
    const float largest = largest_magnitude(gram, n * n);
    for (int i = 0; i < n * n; i++)
        paint(picture, i % n * zoom, i / n * zoom, zoom, 0.5F + 0.5F * gram[i] / largest);
    return picture;
}

static void print_figures(const float *gram, int n)
{
    double diagonal = 0, all = 0, shortest = INFINITY, longest = 0;
    for (int i = 0; i < n * n; i++)
        all += (double)gram[i] * gram[i];
    for (int j = 0; j < n; j++) {
        const double square = gram[j * n + j];
        diagonal += square * square;
        shortest = j ? fmin(shortest, sqrt(square)) : shortest;
        longest = j ? fmax(longest, sqrt(square)) : longest;
    }
    printf("diagonal share %.4f\n", diagonal / all);
    /* A basis vector of length l stands for a unit vector with l times the threshold. */
    printf("thresholds %.3f to %.3f sigma\n", DN_LAMBDA * shortest, DN_LAMBDA * longest);
}

static void save(Picture *picture, const char *path)
{
    save_png(picture, path);
    free(picture);
}

int main(int argc, char **argv)
{
    g_autofree char *sheet_path = NULL, *gram_path = NULL;
    int size = 13, zoom = 3;
    const GOptionEntry entries[] = {
        {"sheet", 0, 0, G_OPTION_ARG_FILENAME, &sheet_path, "Draw the basis vectors", "PNG"},
        {"gram", 0, 0, G_OPTION_ARG_FILENAME, &gram_path, "Draw P'P", "PNG"},
        {"size", 0, 0, G_OPTION_ARG_INT, &size, "Side of the DCT's patch (13)", "N"},
        {"zoom", 0, 0, G_OPTION_ARG_INT, &zoom, "Pixels for each value (3)", "N"},
        G_OPTION_ENTRY_NULL,
    };
    parse_options(&argc, &argv, "FILE|dct",
                  "Draws a transform, and prints how much of the energy of P'P is on its diagonal.",
                  entries);
    if (argc != 2)
        fail("give one transform file, or 'dct'; see --help");
    if (zoom < 1 || zoom > 16)
        fail("--zoom must be from 1 to 16");
    DnTransform *transform;
    if (strcmp(argv[1], "dct") == 0) {
        g_autofree float *dct = matrix_dct(CLAMP(size, DN_PATCH_MIN, DN_PATCH_MAX));
        require_ok(dn_transform_new(size, DN_NOISE_WHITE, dct, &transform), "--size");
    } else {
        transform = load_transform(argv[1]);
    }
    const int n = transform->size * transform->size;
    g_autofree float *gram = matrix_new(n);
    matrix_multiply(n, A_BT, transform->synthesis, transform->synthesis, gram);
    print_figures(gram, n);
    if (sheet_path)
        save(draw_sheet(transform, zoom), sheet_path);
    if (gram_path)
        save(draw_gram(gram, n, zoom), gram_path);
    dn_transform_free(transform);
    return 0;
}
