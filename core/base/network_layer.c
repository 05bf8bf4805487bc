#include "core/base/network_layer.h"

#include <stddef.h>

void dn_winograd_weights(const DnNetworkLayer *layer, float *winograd)
{
    static const float shares[DN_WINDOW][3] = {
        {1, 0, 0}, {0.5F, 0.5F, 0.5F}, {0.5F, -0.5F, 0.5F}, {0, 0, 1}};
    const ptrdiff_t tap_floats = (ptrdiff_t)layer->row_length / 3 * DN_PANEL;
    for (ptrdiff_t panel = 0; panel < layer->outputs / DN_PANEL; panel++) {
        const float *const taps = layer->weights + panel * 9 * tap_floats;
        for (int product = 0; product < DN_PRODUCTS; product++)
            for (ptrdiff_t i = 0; i < tap_floats; i++) {
                float sum = 0;
                for (int tap = 0; tap < 9; tap++)
                    sum += shares[product / DN_WINDOW][tap / 3] *
                           shares[product % DN_WINDOW][tap % 3] * taps[tap * tap_floats + i];
                *winograd++ = sum;
            }
    }
}
