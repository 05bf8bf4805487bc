/* Declares the plug-in and its procedures to GIMP. */
#include "plugin/procedures/common.h"

G_DECLARE_FINAL_TYPE(DnPlugIn, dn_plug_in, DN, PLUG_IN, GimpPlugIn)

struct _DnPlugIn {
    GimpPlugIn parent;
};

G_DEFINE_TYPE(DnPlugIn, dn_plug_in, GIMP_TYPE_PLUG_IN)

static const struct {
    const char *name;
    GimpProcedure *(*create)(GimpPlugIn *plug_in, const char *name);
} procedures[] = {
    {"plug-in-dct2net", dn_filter_procedure_new},
    {"plug-in-dct2net-file", dn_file_procedure_new},
    {"plug-in-dct2net-batch", dn_batch_procedure_new},
    {"plug-in-dct2net-stack", dn_stack_procedure_new},
};

static GimpProcedure *create_procedure(GimpPlugIn *plug_in, const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(procedures); i++)
        if (g_str_equal(name, procedures[i].name)) {
            GimpProcedure *procedure = procedures[i].create(plug_in, name);
            gimp_procedure_set_attribution(procedure, "DCT2net for GIMP", "GPL-3.0-or-later",
                                           "2026");
            return procedure;
        }
    return NULL;
}

static GList *query_procedures(G_GNUC_UNUSED GimpPlugIn *plug_in)
{
    GList *names = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(procedures); i++)
        names = g_list_append(names, g_strdup(procedures[i].name));
    return names;
}

static void drop_message(G_GNUC_UNUSED const char *domain, G_GNUC_UNUSED GLogLevelFlags level,
                         G_GNUC_UNUSED const char *message, G_GNUC_UNUSED void *user)
{
}

/* After this, libgimp 3.0 only tells GIMP that the plug-in ends. GIMP closes the pipe as soon as it
 * has the return values, and if it is the quicker, libgimp warns of a broken pipe. */
static void quit(G_GNUC_UNUSED GimpPlugIn *plug_in)
{
    g_log_set_handler("LibGimp", G_LOG_LEVEL_WARNING, drop_message, NULL);
}

static void dn_plug_in_class_init(DnPlugInClass *klass)
{
    GIMP_PLUG_IN_CLASS(klass)->query_procedures = query_procedures;
    GIMP_PLUG_IN_CLASS(klass)->create_procedure = create_procedure;
    GIMP_PLUG_IN_CLASS(klass)->quit = quit;
}

static void dn_plug_in_init(G_GNUC_UNUSED DnPlugIn *plug_in)
{
}

/* Before its first conversion of 8-bit pixels, babl times a 64 MB look-up table. That holds the
 * first preview up by half a second, which so short a process never wins back. It reads the switch
 * once, when GIMP's library starts it. */
static GType prepare_process(void)
{
    g_setenv("BABL_LUT", "0", FALSE);
    return dn_plug_in_get_type();
}

GIMP_MAIN(prepare_process())
