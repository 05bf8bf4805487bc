/* Prints a valid profile for the fuzzer to start from. */
#include <stdio.h>

#include "core/noise/profile.h"

int main(void)
{
    char text[DN_PROFILE_TEXT_MAX + 1];
    const DnProfile profile = dn_profile_white(12.5);
    dn_profile_format(&profile, text);
    return fputs(text, stdout) == EOF;
}
