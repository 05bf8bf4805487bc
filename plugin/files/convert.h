/* The one way from a picture file to its denoised result. */
#ifndef DN_CONVERT_H
#define DN_CONVERT_H

#include "plugin/drawables/apply.h"

typedef struct {
    const DnRequest *request;
    int quality;
    DnMonitor monitor; /* Follows the denoising alone. */
} DnConversion;

/* Writes `draft`, in the format that its name says, and deletes it again on failure. The caller
 * then moves it into place, so that a result is never there in part. */
bool dn_convert(const DnConversion *conversion, GFile *original, GFile *draft, DnProfile *profile,
                GError **error);

/* In one step. The draft is gone afterwards, whatever happens. */
bool dn_move_into_place(GFile *draft, GFile *result, GError **error);

#endif
