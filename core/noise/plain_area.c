#include "core/noise/plain_area.h"

#include "core/base/settings.h"

/* Sums over the blocks. */
typedef struct {
    double power[DN_BANDS];
    double curve; /* Its square, at each block's brightness. */
    double correlation;
} Sums;

static Sums sum_channel(const DnSampling *sampling, const DnProfile *whole, int channel)
{
    DnCurve variances;
    for (int k = 0; k < DN_KNOTS; k++)
        variances.knots[k] = (float)fmax(pow(whole->curve[channel][k], 2), 1e-4);
    Sums sums = {0};
    for (int s = 0; s < dn_sampling_squares(sampling); s++) {
        const DnSquare *const square = &sampling->squares[s];
        /* A part of a square is too small for the lowest bands, which then repeat the next. */
        const int lowest = square->count == DN_SQUARE_BLOCKS ? 0 : DN_BANDS - DN_BLOCK_BANDS;
        for (int i = 0; i < square->count; i++) {
            for (int b = 0; b < DN_BANDS; b++)
                sums.power[b] += expf(2 * dn_square_band(square, i, channel, dn_max(b, lowest)));
            sums.curve += dn_curve_at(&variances, square->blocks[i].mean[0]);
            sums.correlation += square->blocks[i].correlation[channel][0];
        }
    }
    return sums;
}

DnProfile dn_plain_area_profile(const DnSampling *sampling, const DnProfile *whole)
{
    /* A grey layer is sampled as three equal channels, whose luma is sqrt(3) times its value. */
    const bool grey = sampling->colours == 1;
    DnProfile profile = *whole;
    double squares = 0;
    for (int c = 0; c < DN_CHANNELS; c++) {
        const Sums sums = sum_channel(sampling, whole, grey ? 0 : c);
        for (int b = 0; b < DN_BANDS; b++)
            profile.spectrum[c][b] = sqrt(sums.power[b] / sums.curve) * (grey ? DN_ROOT_THIRD : 1);
        profile.correlation[c] = sums.correlation / sampling->count;
        squares += pow(dn_profile_channel_gain(&profile, c), 2) / DN_CHANNELS;
    }
    profile.sigma = 1;
    dn_profile_move_into_sigma(&profile, fmin(fmax(sqrt(squares), DN_PROFILE_STEP), DN_SIGMA_MAX));
    return profile;
}
