#include "core/base/status.h"

/* Marks a message for xgettext; the front ends translate it. */
#define N_(text) (text)

const char *dn_status_message(DnStatus status)
{
    switch (status) {
    case DN_OK:
        return N_("Done.");
    case DN_CANCELLED:
        return N_("Denoising was cancelled.");
    case DN_ERROR_MEMORY:
        return N_("There is not enough memory.");
    case DN_ERROR_PIXELS:
        return N_("The layer's pixels could not be read or written.");
    case DN_ERROR_REGION:
        return N_("The area is empty or lies outside the layer.");
    case DN_ERROR_SETTING_RANGE:
        return N_("A setting is outside its range.");
    case DN_ERROR_PATCH_SIZE:
        return N_("The patch size must be 5, 7, 9, 11, 13 or 15.");
    case DN_ERROR_DILATION:
        return N_("The dilation must be an odd number from 1 to 51.");
    case DN_ERROR_TRANSFORM_TOO_LARGE:
        return N_("The transform file is too large: the limit is 256 KiB.");
    case DN_ERROR_TRANSFORM_FORMAT:
        return N_("The file is not a DCT2net transform.");
    case DN_ERROR_TRANSFORM_VERSION:
        return N_("The transform file was made by a newer version of DCT2net.");
    case DN_ERROR_TRANSFORM_TRUNCATED:
        return N_("The transform file is truncated.");
    case DN_ERROR_TRANSFORM_CORRUPT:
        return N_("The transform file is corrupt: its checksum or its header is wrong.");
    case DN_ERROR_TRANSFORM_NOT_FINITE:
        return N_("The transform holds a value that is not finite.");
    case DN_ERROR_TRANSFORM_SINGULAR:
        return N_("The transform is singular: it has no usable inverse.");
    case DN_ERROR_PROFILE_TOO_LONG:
        return N_("The noise profile is too long: the limit is 4096 bytes.");
    case DN_ERROR_PROFILE_FORMAT:
        return N_("The text is not a noise profile: it must begin with “dct2net-noise” and a "
                  "version.");
    case DN_ERROR_PROFILE_VERSION:
        return N_("The noise profile was made by a newer version of DCT2net.");
    case DN_ERROR_PROFILE_FIELD:
        return N_("The noise profile has a missing, misplaced or unknown field.");
    case DN_ERROR_PROFILE_COUNT:
        return N_("A field of the noise profile has too few or too many numbers.");
    case DN_ERROR_PROFILE_NUMBER:
        return N_("The noise profile has a malformed or out-of-range number.");
    case DN_ERROR_WEIGHTS:
        return N_("The plug-in is damaged: its learned weights cannot be read. Install it again.");
    case DN_ERROR_FRAME_COUNT:
        return N_("A burst needs 2 to 64 frames. Select their layers, or their group.");
    case DN_ERROR_NO_MATCH:
        return N_("No other frame shows what the reference does, so there is nothing to merge.");
    }
    return N_("Unknown error.");
}
