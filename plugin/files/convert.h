/* The one way from a picture file to its denoised result. */
#ifndef DN_CONVERT_H
#define DN_CONVERT_H

#include "core/burst/job.h"
#include "plugin/containers/parts.h"
#include "plugin/filter/apply.h"

typedef struct {
    const DnRequest *request;
    int quality;
    bool deep;         /* It works in 16 bits at least. */
    bool in_place;     /* The result will replace the original, and so may lack nothing. */
    DnMonitor monitor; /* May stop it, but for the time in GIMP's loader and exporter. */
} DnConversion;

typedef struct {
    DnProfile profile; /* Of the first page, and unsure if any page is. */
    DnParts lost;
    bool copied;          /* There was nothing to remove. */
    DnBurstSummary burst; /* Of several originals. For one, it is zeroed. */
} DnConverted;

/* Writes `draft`, in the format that its name says, and reads it back. On failure it is deleted
 * again. The caller then moves it into place. Several originals are merged as a burst. */
bool dn_convert(const DnConversion *conversion, GFile *const *originals, int count, GFile *draft,
                DnConverted *converted, GError **error);

#endif
