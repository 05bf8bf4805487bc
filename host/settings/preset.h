/* A preset: the filter's settings, without those that belong to one photograph or one run, which
 * are the noise profile and `new-layer`. */
#ifndef DN_PRESET_H
#define DN_PRESET_H

#include "host/settings/params.h"

typedef struct {
    DnSettings settings;
    char *transform_file; /* A parse name, or NULL. */
} DnPreset;

void dn_preset_clear(DnPreset *preset);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DnPreset, dn_preset_clear)

/* Clear the preset whatever these return. */
bool dn_preset_parse(const void *bytes, size_t length, DnPreset *preset, GError **error);
bool dn_preset_load(GFile *file, DnPreset *preset, GError **error);

char *dn_preset_format(const DnPreset *preset);

/* From a procedure's arguments, and back. With `yielding`, those that are not at their defaults
 * stay. */
DnPreset dn_preset_of(GObject *config);
void dn_preset_apply(const DnPreset *preset, GObject *config, bool yielding);

#endif
