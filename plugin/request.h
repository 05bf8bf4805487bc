/* The filter's settings as arguments of a procedure. */
#ifndef DN_REQUEST_H
#define DN_REQUEST_H

#include <libgimp/gimp.h>

#include "bridge/params.h"

typedef struct {
    DnSettings settings;
    char *profile_text;     /* NULL or empty measures each drawable. */
    DnTransform *transform; /* NULL takes a bundled one. */
    bool new_layer;
} DnRequest;

void dn_request_declare(GimpProcedure *procedure);

/* For the procedures that take files: a preset, by its name or its path, for the settings that are
 * left at their defaults. */
void dn_request_declare_preset(GimpProcedure *procedure);

/* Clear the request whatever this returns. */
GimpPDBStatusType dn_request_read(GObject *config, DnRequest *request, GError **error);

void dn_request_clear(DnRequest *request);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DnRequest, dn_request_clear)

#endif
