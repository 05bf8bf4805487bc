#include "core/base/neurons.h"

#include <stddef.h>

void dn_neurons_fold(const DnNeurons *neurons, float *folded)
{
    static const float shares[DN_WINDOW][3] = {
        {1, 0, 0}, {0.5F, 0.5F, 0.5F}, {0.5F, -0.5F, 0.5F}, {0, 0, 1}};
    const ptrdiff_t tap_floats = (ptrdiff_t)neurons->run / 3 * DN_PANEL;
    for (ptrdiff_t panel = 0; panel < neurons->outputs / DN_PANEL; panel++) {
        const float *const taps = neurons->weights + panel * 9 * tap_floats;
        for (int product = 0; product < DN_PRODUCTS; product++)
            for (ptrdiff_t i = 0; i < tap_floats; i++) {
                float sum = 0;
                for (int tap = 0; tap < 9; tap++)
                    sum += shares[product / DN_WINDOW][tap / 3] *
                           shares[product % DN_WINDOW][tap % 3] * taps[tap * tap_floats + i];
                *folded++ = sum;
            }
    }
}
