#include "ui/dialog.h"

#include <libgimp/gimpui.h>

#include "ui/i18n.h"

gboolean dn_dialog_run(GimpProcedure *procedure, GimpProcedureConfig *config,
                       G_GNUC_UNUSED GimpDrawable *drawable,
                       G_GNUC_UNUSED const DnDialogHooks *hooks)
{
    gimp_ui_init("dct2net");
    GtkWidget *dialog = gimp_procedure_dialog_new(procedure, config, _("Denoise (DCT2net)"));
    gimp_procedure_dialog_fill(GIMP_PROCEDURE_DIALOG(dialog), NULL);
    const gboolean accepted = gimp_procedure_dialog_run(GIMP_PROCEDURE_DIALOG(dialog));
    gtk_widget_destroy(dialog);
    return accepted;
}
