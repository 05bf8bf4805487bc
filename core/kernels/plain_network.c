/* The twin of vector_network.c. */
#include "core/kernels/kernels.h"

void dn_apply_layer_plain(const DnNetworkLayer *layer, const DnActivationRow *row)
{
    const int inputs = layer->kernel_rows * layer->row_length;
    for (int p = 0; p < row->pixels; p++)
        for (int o = 0; o < layer->outputs; o++) {
            const ptrdiff_t at = p * row->out_step + o;
            int sum = layer->biases[o];
            for (int i = 0; i < inputs; i++)
                sum += row->in[i / layer->row_length][p * row->in_step + i % layer->row_length] *
                       layer->weights[dn_weight_index(layer, o, i)];
            sum >>= layer->shift;
            if (layer->gates)
                sum =
                    (dn_min(dn_max(sum, -DN_ACTIVATION_ONE), DN_ACTIVATION_ONE) * row->addend[at] +
                     DN_ACTIVATION_ONE / 2) >>
                    DN_FRACTION_BITS;
            else if (row->addend)
                sum += row->addend[at];
            row->out[at] = (DnActivation)dn_min(dn_max(sum, layer->rectified ? 0 : -layer->limit),
                                                layer->limit);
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
