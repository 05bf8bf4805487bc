#include "core/burst/sharpness.h"

#include "core/base/source.h"

enum {
    SQUARE = 128,
    SQUARES = 10, /* Along each side. */
    BLOCKS = SQUARES * SQUARES * (SQUARE / DN_DCT) * (SQUARE / DN_DCT),
    /* The frequencies of fine detail, with periods of 4 to 8 pixels. Those under them are coarse.
     */
    FIRST_FINE = 4,
    LAST_FINE = 8,
};

static int squares_along(int length, int most)
{
    return dn_min((length - 1) / SQUARE + 1, most);
}

int dn_sample_count(const DnLayer *layer, int most)
{
    return squares_along(layer->width, most) * squares_along(layer->height, most);
}

DnRect dn_sample_square(const DnLayer *layer, int most, int index)
{
    const int columns = squares_along(layer->width, most),
              rows = squares_along(layer->height, most);
    const int x = (2 * (index % columns) + 1) * ((layer->width - 1) / SQUARE + 1) / (2 * columns);
    const int y = (2 * (index / columns) + 1) * ((layer->height - 1) / SQUARE + 1) / (2 * rows);
    return dn_intersect((DnRect){x * SQUARE, y * SQUARE, SQUARE, SQUARE}, dn_layer_rect(layer));
}

/* For each block: the fine detail across and down, and the coarse. */
typedef struct {
    int count;
    float energies[3][BLOCKS];
} Blocks;

static void add_block(const float coefficients[DN_DCT_AREA], Blocks *blocks)
{
    float sums[3] = {0};
    for (int far = 1; far <= LAST_FINE; far++)
        for (int near = 0; near < dn_min(far, FIRST_FINE); near++) {
            const float across = coefficients[near * DN_DCT + far],
                        down = coefficients[far * DN_DCT + near];
            sums[far < FIRST_FINE ? 2 : 0] += across * across;
            sums[far < FIRST_FINE ? 2 : 1] += down * down;
        }
    for (int i = 0; i < 3; i++)
        blocks->energies[i][blocks->count] = sums[i];
    blocks->count++;
}

/* Less what the plainer blocks have, which is noise. */
static double detail_of(float *energies, int count)
{
    const double noise = dn_quantile(energies, count, 0.2);
    double sum = 1e-12;
    for (int i = 0; i < count; i++)
        sum += fmax(energies[i] - 2 * noise, 0);
    return sum;
}

DnStatus dn_sharpness(const DnLayer *layer, const DnKernels *kernels, double *sharpness)
{
    Blocks *const blocks = calloc(1, sizeof *blocks);
    const DnDctBasis basis = dn_dct_basis_table();
    DnSource source = {0};
    DnStatus status = blocks ? DN_OK : DN_ERROR_MEMORY;
    for (int i = 0; status == DN_OK && i < dn_sample_count(layer, SQUARES); i++) {
        const DnRect square = dn_sample_square(layer, SQUARES, i);
        status = dn_source_read(&source, layer, square, (DnEncoding){0});
        for (int y = square.y; status == DN_OK && y + DN_DCT <= dn_bottom(square); y += DN_DCT)
            for (int x = square.x; x + DN_DCT <= dn_right(square); x += DN_DCT) {
                float coefficients[DN_DCT_AREA];
                kernels->dct_patch(&basis, dn_at(source.planes, x, y), source.planes->stride,
                                   coefficients);
                if (!dn_source_has_hole(&source, (DnRect){x, y, DN_DCT, DN_DCT}))
                    add_block(coefficients, blocks);
            }
    }
    *sharpness = 0;
    if (status == DN_OK && blocks->count > 0)
        *sharpness = sqrt(detail_of(blocks->energies[0], blocks->count) *
                          detail_of(blocks->energies[1], blocks->count)) /
                     detail_of(blocks->energies[2], blocks->count);
    dn_source_release(&source);
    free(blocks);
    return status;
}
