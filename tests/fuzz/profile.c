/* Any text is either refused, or gives a profile that is usable and survives the round trip. */
#include <math.h>
#include <string.h>

#include "core/noise/measure.h"
#include "tests/fuzz/target.h"

static void check_usable(const DnProfile *profile)
{
    DnSettings settings = dn_settings_default();
    settings.sigma = 10;
    const DnProfile rescaled = dn_profile_in_use(profile, &settings);
    require(isfinite(profile->sigma) && profile->sigma >= 0, "sigma is finite and not negative");
    for (int channel = 0; channel < DN_CHANNELS; channel++)
        require(isfinite(rescaled.sigma * dn_profile_channel_gain(&rescaled, channel)),
                "each channel's noise is finite");
}

static void check_round_trip(const DnProfile *profile)
{
    char first[DN_PROFILE_TEXT_MAX + 1], second[DN_PROFILE_TEXT_MAX + 1];
    DnProfile again;
    dn_profile_format(profile, first);
    require(dn_profile_parse(first, &again) == DN_OK, "a formatted profile parses");
    dn_profile_format(&again, second);
    require(strcmp(first, second) == 0 && again.sigma == profile->sigma,
            "the round trip changes nothing");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = calloc(size + 1, 1);
    require(text != NULL, "there is memory");
    memcpy(text, data, size);

    DnProfile profile;
    if (dn_profile_parse(text, &profile) == DN_OK) {
        require(strlen(text) <= DN_PROFILE_TEXT_MAX, "the size limit holds");
        check_usable(&profile);
        check_round_trip(&profile);
    }
    free(text);
    return 0;
}
