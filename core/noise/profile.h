/* A noise profile: how strong the noise is at each scale and brightness. */
#ifndef DN_PROFILE_H
#define DN_PROFILE_H

#include "core/base/colour.h"
#include "core/base/curve.h"
#include "core/base/status.h"

enum {
    DN_BANDS = 12,
    DN_EXPOSURE_MAX = 12,       /* Stops, either way. */
    DN_PROFILE_TEXT_MAX = 4096, /* Bytes, without the final NUL. */
};

/* The text has four decimals. */
#define DN_PROFILE_STEP 1e-4

/* The noise's standard deviation, in 8-bit levels, in an orthonormal coefficient of channel c at
 * band b and brightness k / (DN_KNOTS - 1) is sigma * spectrum[c][b] * curve[c][k]. White noise
 * has 1 in both tables. */
typedef struct {
    double sigma; /* Root mean square over channels and picture, before the push. */
    double spectrum[DN_CHANNELS][DN_BANDS];
    double curve[DN_CHANNELS][DN_KNOTS];
    double exposure;   /* Stops by which the picture is pushed before the tables apply. */
    double highlights; /* The value that its brighter parts reach after that. */
    double tint[2];    /* Of u and v in the luma. */
    double processing; /* From 0 to 1, how far a camera has smoothed and compressed the noise. */
    double correlation[DN_CHANNELS]; /* Of the noise in each channel with that in the next. */
    double unsure; /* 1 if the level could not be measured with confidence, and else 0. */
} DnProfile;

/* The centre of a band in cycles per pixel, rising with `band`. */
double dn_band_frequency(int band);

DnProfile dn_profile_white(double sigma);

DnEncoding dn_profile_encoding(const DnProfile *profile);

/* The spectrum at any frequency in cycles per pixel, interpolated between the bands. */
double dn_profile_spectrum_at(const DnProfile *profile, int channel, double frequency);

/* The root mean square of a channel's spectrum over all frequencies: times sigma and the curve,
 * it is the standard deviation of a pixel. */
double dn_profile_channel_gain(const DnProfile *profile, int channel);

/* Divides the spectrum by `factor` and multiplies sigma by it, which leaves the noise as it is. */
void dn_profile_move_into_sigma(DnProfile *profile, double factor);

/* One line of ASCII that does not depend on the locale. A measured or parsed profile survives the
 * round trip exactly. */
void dn_profile_format(const DnProfile *profile, char text[DN_PROFILE_TEXT_MAX + 1]);
DnStatus dn_profile_parse(const char *text, DnProfile *profile);

/* Rounds every number to what the text can hold. */
void dn_profile_round(DnProfile *profile);

#endif
