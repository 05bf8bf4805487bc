/* The twin of vector_neurons.c. */
#include "core/kernels/kernels.h"

void dn_neurons_plain(const DnNeurons *neurons, const DnNeuronRow *row)
{
    const int inputs = neurons->runs * neurons->run;
    for (int p = 0; p < row->pixels; p++)
        for (int o = 0; o < neurons->outputs; o++) {
            const ptrdiff_t at = p * row->out_step + o;
            double sum = neurons->biases[o] + (row->addend ? (double)row->addend[at] : 0);
            for (int i = 0; i < inputs; i++)
                sum += (double)row->in[i / neurons->run][p * row->in_step + i % neurons->run] *
                       neurons->weights[(o / DN_PANEL * inputs + i) * DN_PANEL + o % DN_PANEL];
            row->out[at] = neurons->rectified && sum < 0 ? 0 : (float)sum;
        }
}

void dn_convolve_plain(const DnNeurons *neurons, const DnConvolvedRows *rows)
{
    for (int y = 0; y < 2; y++)
        dn_neurons_plain(neurons,
                         &(DnNeuronRow){.in = {rows->in[y], rows->in[y + 1], rows->in[y + 2]},
                                        .in_step = neurons->run / 3,
                                        .out = rows->out[y],
                                        .out_step = neurons->outputs,
                                        .pixels = rows->pixels});
}
