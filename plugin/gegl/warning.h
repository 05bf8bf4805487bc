/* An operation cannot fail, but GIMP shows the messages of GEGL's domain. */
#ifndef DN_GEGL_WARNING_H
#define DN_GEGL_WARNING_H

#include <glib.h>
#include <stdbool.h>

/* Starts zeroed. */
typedef struct {
    bool has_rendered;
    bool raised;      /* For the present settings. */
    GSource *delayed; /* The message that waits, or has waited. */
} DnDelayedWarning;

/* After each chunk; `error` may be NULL. Each error is shown once. While the user edits the
 * settings it is shown only if it stays, since every letter of a path that is being typed makes
 * another. */
void dn_warning_update(DnDelayedWarning *warning, const GError *error);

/* For new settings. */
void dn_warning_cancel(DnDelayedWarning *warning);

/* A message that waits is still given. */
void dn_warning_clear(DnDelayedWarning *warning);

#endif
