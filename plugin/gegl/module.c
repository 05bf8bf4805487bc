/* The entry points through which GEGL loads the operation. */
#include <stdbool.h>

#include "host/base/i18n.h"
#include "plugin/gegl/operation.h"

G_MODULE_EXPORT const char *g_module_check_init(GModule *module);
G_MODULE_EXPORT const GeglModuleInfo *gegl_module_query(GTypeModule *module);
G_MODULE_EXPORT gboolean gegl_module_register(GTypeModule *module);

static void bind_translations(const char *module_path)
{
    g_autofree char *folder = g_path_get_dirname(module_path);
    g_autofree char *locale = g_build_filename(folder, "locale", NULL);
    /* The plug-in loads this module too, and must not lose its own translations. */
    if (!g_file_test(locale, G_FILE_TEST_IS_DIR))
        return;
#ifdef G_OS_WIN32
    g_autofree char *native = g_win32_locale_filename_from_utf8(locale);
    bindtextdomain(GETTEXT_PACKAGE, native);
#else
    bindtextdomain(GETTEXT_PACKAGE, locale);
#endif
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
}

/* It lies outside GEGL's folder, where every DLL is taken for a module. */
static bool load_openmp(const char *module_path)
{
    g_autofree char *folder = g_path_get_dirname(module_path);
    g_autofree char *path = g_build_filename(folder, "..", "..", "dct2net", "libomp.dll", NULL);
    return g_module_open(path, G_MODULE_BIND_LOCAL) ||
           g_module_open("libomp.dll", G_MODULE_BIND_LOCAL);
}

const char *g_module_check_init(GModule *module)
{
    if (DN_SHIPS_OPENMP && !load_openmp(g_module_name(module)))
        return "libomp.dll is missing. Run DCT2net's install.cmd again.";
    /* OpenMP's idle threads would crash if their code were unloaded. It also allows static types.
     */
    g_module_make_resident(module);
    bind_translations(g_module_name(module));
    return NULL;
}

const GeglModuleInfo *gegl_module_query(G_GNUC_UNUSED GTypeModule *module)
{
    static const GeglModuleInfo info = {GEGL_MODULE_ABI_VERSION};
    return &info;
}

gboolean gegl_module_register(G_GNUC_UNUSED GTypeModule *module)
{
    /* If it is installed both for the system and for the user, the first copy serves. */
    if (g_type_from_name("DnEffect") == G_TYPE_INVALID)
        g_type_ensure(dn_effect_get_type());
    return TRUE;
}
