/* What a call asks for, read from the arguments of its procedure. */
#ifndef DN_REQUEST_H
#define DN_REQUEST_H

#include <libgimp/gimp.h>

#include "host/settings/params.h"

typedef struct {
    DnSettings settings;
    char *profile_text;     /* NULL or empty measures each drawable. */
    DnTransform *transform; /* NULL takes a bundled one. */
    DnDestination destination;
    double outside_strength;
} DnRequest;

/* The argument `preset` gives the others that are at their defaults, and is then emptied. */
bool dn_request_apply_preset(GObject *config, GError **error);

/* Applies the preset first. Clear the request whatever this returns. */
GimpPDBStatusType dn_request_read(GObject *config, DnRequest *request, GError **error);

/* A text that differs whenever the result would. A setting that is added later leaves it as it is.
 */
char *dn_request_describe(const DnRequest *request);

void dn_request_clear(DnRequest *request);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DnRequest, dn_request_clear)

#endif
