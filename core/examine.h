/* All that is measured on a layer before it is denoised. These read only on the calling thread. */
#ifndef DN_EXAMINE_H
#define DN_EXAMINE_H

#include "core/denoise.h"
#include "core/noise/measure.h"

typedef struct {
    DnMeasurement noise;
    DnStripes stripes; /* Empty unless the settings remove banding. */
} DnFindings;

/* The camera model needs the layer's own map even when a profile is given. */
bool dn_needs_measuring(const DnSettings *settings, bool has_profile);

/* dn_measure_plain_area or, with `whole` NULL, dn_measure, after the repairs that the settings ask
 * for. It matters only whether each is on. */
DnStatus dn_examine_noise(const DnLayer *layer, DnRect area, const DnProfile *whole,
                          const DnSettings *settings, const DnStripes *stripes, DnMonitor monitor,
                          DnMeasurement *measurement);

/* Measures what the settings need. The profile is the one in use: from `text` unless that is NULL
 * or empty, and otherwise the measured one. Release the stripes whatever this returns. */
DnStatus dn_examine(const DnLayer *layer, const DnSettings *settings, const char *text,
                    DnMonitor monitor, DnFindings *findings);

/* Findings that serve all settings with the same switches, for a caller that keeps them. The
 * profile is as it was measured. */
DnStatus dn_examine_for_any(const DnLayer *layer, const DnSettings *settings, DnMonitor monitor,
                            DnFindings *findings);

/* Which repairs are on. */
static inline int dn_repairs_switches(const DnSettings *settings)
{
    return (settings->hot_pixels > 0) + 2 * (settings->banding > 0);
}

/* The job borrows the stripes. */
void dn_job_take_findings(DnJob *job, const DnFindings *findings);

/* For advice: whether a sample of the layer holds several pixels that are surely stuck, and whether
 * stripes will show once the noise is gone. */
DnStatus dn_has_stuck_pixels(const DnLayer *layer, DnMonitor monitor, bool *found);
bool dn_stripes_show(const DnStripes *stripes);

#endif
