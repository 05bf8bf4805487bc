#include "host/settings/bundled-presets.h"

#include <glib.h>
#include <stdbool.h>

#include "host/base/i18n.h"

#define PRESET "[DCT2net preset]\nversion=1\n"

const DnBundledPreset dn_bundled_presets[] = {
    {N_("Portrait"), N_("Keeps pores and hair, and evens out the colour of skin"),
     PRESET "luma-strength=0.85\nchroma-strength=1.1\ngrain=0.15\n"},
    {N_("Night sky"), N_("Mends hot pixels, calms blotches in the sky, and spares faint stars"),
     PRESET "luma-strength=0.9\ncoarse-strength=1.2\ngrain=0.1\n"
            "hot-pixels=0.5\n"},
    {N_("Film scan"), N_("Removes the colour of the grain, and leaves some of the grain itself"),
     PRESET "luma-strength=0.9\nchroma-strength=1.5\ngrain=0.4\n"},
    {N_("Colour noise only"), N_("Leaves the light and dark speckle as it is"),
     PRESET "luma-strength=0\nchroma-strength=1.3\n"},
    {N_("The paper’s method"),
     N_("The hybrid as it was published, for white noise. Patch size, edge dilation and the mask "
        "decide the result"),
     PRESET "noise-model=white\nrefine=0\n"},
    {NULL, NULL, NULL},
};

/* A keyboard has only the straight apostrophe. */
static char *as_typed(const char *name)
{
    g_autofree char *folded = g_utf8_casefold(name, -1);
    GString *const text = g_string_new(folded);
    g_string_replace(text, "’", "'", 0);
    return g_string_free(text, FALSE);
}

static bool same_name(const char *a, const char *b)
{
    g_autofree char *first = as_typed(a);
    g_autofree char *second = as_typed(b);
    return g_str_equal(first, second);
}

const DnBundledPreset *dn_bundled_preset_find(const char *name)
{
    for (const DnBundledPreset *preset = dn_bundled_presets; preset->name; preset++)
        if (same_name(name, preset->name) || same_name(name, _(preset->name)))
            return preset;
    return NULL;
}
