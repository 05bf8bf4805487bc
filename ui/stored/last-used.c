#include "ui/stored/last-used.h"

#include "host/settings/preset.h"

static const char filter_name[] = "plug-in-dct2net";

/* libgimp reads these files only for the procedure that is running. */
static GFile *file_of(const char *procedure, const char *extension)
{
    g_autofree char *name = g_strdup_printf("GimpProcedureConfigRun-%s.%s", procedure, extension);
    return gimp_directory_file("plug-in-settings", name, NULL);
}

/* In microseconds; 0 if there is no such file. */
static guint64 time_of(GFile *file)
{
    g_autoptr(GFileInfo) info = g_file_query_info(file, "time::*", 0, NULL, NULL);
    return info ? G_USEC_PER_SEC *
                          g_file_info_get_attribute_uint64(info, G_FILE_ATTRIBUTE_TIME_MODIFIED) +
                      g_file_info_get_attribute_uint32(info, G_FILE_ATTRIBUTE_TIME_MODIFIED_USEC)
                : 0;
}

static bool read_filters(GFile *file, DnPreset *preset)
{
    GimpProcedure *const filter = gimp_pdb_lookup_procedure(gimp_get_pdb(), filter_name);
    g_autoptr(GimpProcedureConfig) last = gimp_procedure_create_config(filter);
    if (!gimp_config_deserialize_file(GIMP_CONFIG(last), file, NULL, NULL))
        return false;
    *preset = dn_preset_of(G_OBJECT(last));
    return true;
}

char *dn_saved_settings_as_preset(void)
{
    g_autoptr(GFile) file = file_of(filter_name, "default");
    g_auto(DnPreset) preset = {0};
    return g_file_query_exists(file, NULL) && read_filters(file, &preset)
               ? dn_preset_format(&preset)
               : NULL;
}

static void take_settings(GFile *file, GObject *config)
{
    g_auto(DnPreset) preset = {0};
    if (!read_filters(file, &preset))
        return;
    /* A level belongs to the picture that it was set for, and a mask is no result to keep. */
    preset.settings.sigma = 0;
    preset.settings.output = DN_OUTPUT_DENOISED;
    dn_preset_apply(&preset, config, false);
}

void dn_last_used_for_folder(GimpProcedureConfig *config)
{
    g_autoptr(GFile) own =
        file_of(gimp_procedure_get_name(gimp_procedure_config_get_procedure(config)), "last");
    g_autoptr(GFile) filters = file_of(filter_name, "last");
    if (time_of(filters) > time_of(own))
        take_settings(filters, G_OBJECT(config));
}
