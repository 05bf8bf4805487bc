/* The twin of vector_network.c. */
#include "core/kernels/kernels.h"

void dn_apply_layer_plain(const DnNetworkLayer *layer, const DnActivationRow *row)
{
    const int inputs = layer->kernel_rows * layer->row_length;
    for (int p = 0; p < row->pixels; p++)
        for (int o = 0; o < layer->outputs; o++) {
            const ptrdiff_t at = p * row->out_step + o;
            double sum = layer->biases[o];
            for (int i = 0; i < inputs; i++)
                sum +=
                    (double)
                        row->in[i / layer->row_length][p * row->in_step + i % layer->row_length] *
                    layer->weights[(o / DN_PANEL * inputs + i) * DN_PANEL + o % DN_PANEL];
            if (row->addend)
                sum =
                    layer->gates ? fmin(fmax(sum, -1), 1) * row->addend[at] : sum + row->addend[at];
            row->out[at] = layer->rectified && sum < 0 ? 0 : (float)sum;
        }
}

void dn_convolve_plain(const DnNetworkLayer *layer, const DnConvolvedRows *rows)
{
    for (int y = 0; y < 2; y++)
        dn_apply_layer_plain(
            layer, &(DnActivationRow){.in = {rows->in[y], rows->in[y + 1], rows->in[y + 2]},
                                      .in_step = layer->row_length / 3,
                                      .addend = rows->addend[y],
                                      .out = rows->out[y],
                                      .out_step = layer->outputs,
                                      .pixels = rows->pixels});
}
