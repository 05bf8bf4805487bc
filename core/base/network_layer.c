#include "core/base/network_layer.h"

#include "core/base/clones.h"
#include "core/base/maths.h"

void dn_winograd_weights(const DnNetworkLayer *layer, int16_t *winograd)
{
    static const int shares[DN_WINDOW][3] = {{2, 0, 0}, {1, 1, 1}, {1, -1, 1}, {0, 0, 2}};
    const ptrdiff_t tap_weights = (ptrdiff_t)layer->row_length / 3 * DN_PANEL;
    for (ptrdiff_t panel = 0; panel < layer->outputs / DN_PANEL; panel++) {
        const int16_t *const taps = layer->weights + panel * 9 * tap_weights;
        for (int product = 0; product < DN_PRODUCTS; product++)
            for (ptrdiff_t i = 0; i < tap_weights; i++) {
                int sum = 0;
                for (int tap = 0; tap < 9; tap++)
                    sum += shares[product / DN_WINDOW][tap / 3] *
                           shares[product % DN_WINDOW][tap % 3] * taps[tap * tap_weights + i];
                *winograd++ = (int16_t)sum;
            }
    }
}

DN_CLONED void dn_to_activations(const float *restrict values, size_t count,
                                 DnActivation *restrict out)
{
    /* The cast rounds down only what is positive. */
    const float offset = DN_CONVOLVED_MAX + 0.5F;
    for (size_t i = 0; i < count; i++)
        out[i] = (DnActivation)((int)dn_clamp(values[i] * DN_ACTIVATION_ONE + offset, 0,
                                              2 * DN_CONVOLVED_MAX) -
                                DN_CONVOLVED_MAX);
}

void dn_from_activations(const DnActivation *restrict values, size_t count, float *restrict out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = (float)values[i] * (1.0F / DN_ACTIVATION_ONE);
}
