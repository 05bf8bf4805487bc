#include "ui/stored/last-noise.h"

#include <string.h>

static const char parasite_name[] = "dct2net-accepted-noise";

/* NULL if the noise is left to be measured. */
static char *describe(GimpProcedureConfig *config)
{
    g_autofree char *profile = NULL;
    double sigma = 0;
    g_object_get(config, "noise-profile", &profile, "sigma", &sigma, NULL);
    return sigma > 0 || (profile && *profile)
               ? g_strdup_printf("%.0f %s", 1000 * sigma, profile ? profile : "")
               : NULL;
}

void dn_last_noise_remember(GimpProcedureConfig *config, GimpImage *image)
{
    g_autofree char *text = describe(config);
    if (!text)
        return;
    GimpParasite *parasite = gimp_parasite_new(parasite_name, 0, (guint32)strlen(text), text);
    gimp_image_attach_parasite(image, parasite);
    gimp_parasite_free(parasite);
}

void dn_last_noise_drop_foreign(GimpProcedureConfig *config, GimpImage *image)
{
    g_autofree char *text = describe(config);
    if (!text)
        return;
    GimpParasite *parasite = gimp_image_get_parasite(image, parasite_name);
    guint32 length = 0;
    const void *accepted = parasite ? gimp_parasite_get_data(parasite, &length) : NULL;
    if (!accepted || length != strlen(text) || memcmp(accepted, text, length) != 0)
        g_object_set(config, "noise-profile", "", "sigma", 0.0, NULL);
    g_clear_pointer(&parasite, gimp_parasite_free);
}
