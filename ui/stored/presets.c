#include "ui/stored/presets.h"

#include "host/base/i18n.h"
#include "host/settings/bundled-presets.h"
#include "host/settings/preset.h"
#include "ui/stored/last-used.h"
#include "ui/stored/library-button.h"

static bool parse(GBytes *bytes, DnPreset *preset, GError **error)
{
    return dn_preset_parse(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), preset, error);
}

static bool load(void *config, GBytes *bytes, GError **error)
{
    g_auto(DnPreset) preset = {0};
    if (!parse(bytes, &preset, error))
        return false;
    dn_preset_apply(&preset, config, false);
    return true;
}

static char *key_of(GBytes *bytes)
{
    g_auto(DnPreset) preset = {0};
    return parse(bytes, &preset, NULL) ? dn_preset_format(&preset) : NULL;
}

static char *key_in_use(GObject *config)
{
    g_auto(DnPreset) preset = dn_preset_of(config);
    return dn_preset_format(&preset);
}

static char *format(void *config)
{
    return key_in_use(config);
}

static void add_entries(GPtrArray *entries)
{
    g_autofree char *saved = dn_saved_settings_as_preset();
    if (saved)
        dn_library_entries_add(entries, _("Saved settings"),
                               _("What you saved with GIMP’s own Save Settings"), saved);
    for (const DnBundledPreset *preset = dn_bundled_presets; preset->name; preset++)
        dn_library_entries_add(entries, _(preset->name), _(preset->description), preset->text);
}

GtkWidget *dn_presets_button_new(GObject *config)
{
    static const DnLibraryClient client = {
        .kind = DN_LIBRARY_PRESETS,
        .title = N_("Presets"),
        .tooltip = N_("Save these settings under a name, or load saved ones"),
        .title_in_use = N_("Preset: %s"),
        .load = load,
        .format = format,
        .key_of = key_of,
        .key_in_use = key_in_use,
        .add_entries = add_entries,
    };
    return dn_library_button_new(&client, config, config);
}

void dn_presets_replace_gimps(GtkWidget *content)
{
    g_autoptr(GList) children = gtk_container_get_children(GTK_CONTAINER(content));
    for (const GList *child = children; child; child = child->next)
        if (GTK_IS_BUTTON_BOX(child->data))
            g_object_set(child->data, "visible", FALSE, "no-show-all", TRUE, NULL);
}
