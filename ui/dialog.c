#include "ui/dialog.h"

#include <libgimp/gimpui.h>
#include <string.h>

#include "ui/i18n.h"

/* Lasts as long as the image is open, and is not saved with it. */
static const char accepted_profile[] = "dct2net-accepted-profile";

static void remember_profile(GimpProcedureConfig *config, GimpImage *image)
{
    g_autofree char *text = NULL;
    g_object_get(config, "noise-profile", &text, NULL);
    if (!text || !*text)
        return;
    GimpParasite *parasite = gimp_parasite_new(accepted_profile, 0, (guint32)strlen(text), text);
    gimp_image_attach_parasite(image, parasite);
    gimp_parasite_free(parasite);
}

void dn_dialog_drop_foreign_profile(GimpProcedureConfig *config, GimpImage *image)
{
    g_autofree char *text = NULL;
    g_object_get(config, "noise-profile", &text, NULL);
    if (!text || !*text)
        return;
    GimpParasite *parasite = gimp_image_get_parasite(image, accepted_profile);
    guint32 length = 0;
    const void *accepted = parasite ? gimp_parasite_get_data(parasite, &length) : NULL;
    if (!accepted || length != strlen(text) || memcmp(accepted, text, length) != 0)
        g_object_set(config, "noise-profile", "", NULL);
    g_clear_pointer(&parasite, gimp_parasite_free);
}

gboolean dn_dialog_run(GimpProcedure *procedure, GimpProcedureConfig *config,
                       GimpDrawable *drawable,
                       G_GNUC_UNUSED const DnDialogHooks *hooks)
{
    GimpImage *image = gimp_item_get_image(GIMP_ITEM(drawable));
    dn_dialog_drop_foreign_profile(config, image);
    gimp_ui_init("dct2net");
    GtkWidget *dialog = gimp_procedure_dialog_new(procedure, config, _("Denoise (DCT2net)"));
    gimp_procedure_dialog_fill(GIMP_PROCEDURE_DIALOG(dialog), NULL);
    const gboolean accepted = gimp_procedure_dialog_run(GIMP_PROCEDURE_DIALOG(dialog));
    gtk_widget_destroy(dialog);
    if (accepted)
        remember_profile(config, image);
    return accepted;
}
