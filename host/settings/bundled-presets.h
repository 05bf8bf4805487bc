/* The presets that come with the plug-in. */
#ifndef DN_BUNDLED_PRESETS_H
#define DN_BUNDLED_PRESETS_H

typedef struct {
    const char *name, *description; /* gettext message ids. Scripts depend on the name. */
    const char *text;               /* As in a preset's file. */
} DnBundledPreset;

/* Ended by one without a name. */
extern const DnBundledPreset dn_bundled_presets[];

/* By its English or its translated name, in any case; NULL if there is none. */
const DnBundledPreset *dn_bundled_preset_find(const char *name);

#endif
