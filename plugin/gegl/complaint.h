/* An operation cannot fail, but GIMP shows the messages of GEGL's domain. */
#ifndef DN_GEGL_COMPLAINT_H
#define DN_GEGL_COMPLAINT_H

#include <glib.h>
#include <stdbool.h>

/* Starts zeroed. */
typedef struct {
    bool has_rendered;
    bool made;        /* For the present settings. */
    GSource *delayed; /* The message that waits, or has waited. */
} DnComplaint;

/* After each chunk; `error` may be NULL. Each error is told once. While the user edits the settings
 * it is told only if it stays, since every letter of a path that is being typed makes another. */
void dn_complaint_update(DnComplaint *complaint, const GError *error);

/* For new settings. */
void dn_complaint_withdraw(DnComplaint *complaint);

/* A message that waits is still given. */
void dn_complaint_clear(DnComplaint *complaint);

#endif
