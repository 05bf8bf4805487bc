/* Lines under the preview, each there only while it has something to say: an error, doubt about the
 * measurement, faults of the sensor, and a saved profile that fits the picture. */
#ifndef DN_NOTICES_H
#define DN_NOTICES_H

#include "host/settings/saved-profile.h"
#include "ui/filter/filter.h"

GtkWidget *dn_notices_new(DnPreview *preview, GtkWidget *controls, const DnShot *shot);

#endif
