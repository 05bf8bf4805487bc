#include "core/noise/profile.h"

#include "core/base/basis.h"

double dn_band_frequency(int band)
{
    /* In steps of the sliding DCT's frequencies. The profile's text depends on these. */
    static const double steps[DN_BANDS] = {0.35, 0.7, 1.4, 2.4, 3.6, 5, 7, 9, 11, 13.5, 16, 19};
    return steps[band] / (2 * DN_DCT);
}

DnProfile dn_profile_white(double sigma)
{
    DnProfile profile = {.sigma = sigma, .highlights = 1};
    for (int c = 0; c < DN_CHANNELS; c++) {
        for (int b = 0; b < DN_BANDS; b++)
            profile.spectrum[c][b] = 1;
        for (int k = 0; k < DN_KNOTS; k++)
            profile.curve[c][k] = 1;
    }
    return profile;
}

DnEncoding dn_profile_encoding(const DnProfile *profile)
{
    return (DnEncoding){(float)profile->exposure,
                        {(float)profile->tint[0], (float)profile->tint[1]}};
}

double dn_profile_spectrum_at(const DnProfile *profile, int channel, double frequency)
{
    int band = 0;
    while (band < DN_BANDS - 2 && frequency > dn_band_frequency(band + 1))
        band++;
    const double low = dn_band_frequency(band), high = dn_band_frequency(band + 1);
    const double share = fmin(fmax((frequency - low) / (high - low), 0), 1);
    const double *const pair = profile->spectrum[channel] + band;
    return pair[0] + share * (pair[1] - pair[0]);
}

double dn_profile_channel_gain(const DnProfile *profile, int channel)
{
    double sum = 0;
    for (int i = 0; i < DN_DCT_AREA; i++)
        sum += pow(dn_profile_spectrum_at(profile, channel, dn_dct_frequency(i)), 2);
    return sqrt(sum / DN_DCT_AREA);
}

void dn_profile_move_into_sigma(DnProfile *profile, double factor)
{
    profile->sigma *= factor;
    for (int c = 0; c < DN_CHANNELS; c++)
        for (int b = 0; b < DN_BANDS; b++)
            profile->spectrum[c][b] /= factor;
}
