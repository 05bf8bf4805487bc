#include "ui/stored/presets.h"

#include "bridge/i18n.h"
#include "bridge/preset.h"
#include "ui/stored/library-button.h"

static bool load(void *config, GFile *file, GError **error)
{
    g_auto(DnPreset) preset = {0};
    if (!dn_preset_load(file, &preset, error))
        return false;
    dn_preset_apply(&preset, config, false);
    return true;
}

static char *format(void *config)
{
    g_auto(DnPreset) preset = dn_preset_of(config);
    return dn_preset_format(&preset);
}

GtkWidget *dn_presets_button_new(GObject *config)
{
    static const DnLibraryClient client = {DN_LIBRARY_PRESETS, load, format, NULL};
    GtkWidget *button = dn_library_button_new(&client, config);
    gtk_button_set_label(GTK_BUTTON(button), _("Presets"));
    gtk_widget_set_tooltip_text(button, _("Save these settings under a name, or load saved ones"));
    return button;
}
