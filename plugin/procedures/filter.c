/* plug-in-dct2net: denoises drawables of an open image. */
#include "host/base/i18n.h"
#include "plugin/files/metadata.h"
#include "plugin/filter/apply.h"
#include "plugin/filter/effect.h"
#include "plugin/procedures/arguments.h"
#include "plugin/procedures/common.h"
#include "ui/filter/dialog.h"
#include "ui/stored/last-noise.h"

/* Refuses before the user spends time on the settings, if the result has nowhere to go. */
static bool find_destinations(GimpImage *image, GimpDrawable **drawables, DnDestinations *found,
                              GError **error)
{
    g_autoptr(GError) objection = NULL;
    for (DnDestination to = 0; to < DN_DESTINATIONS; to++) {
        g_autoptr(DnTargets) targets =
            dn_targets_new(image, drawables, to, false, objection ? NULL : &objection);
        found->allowed[to] = targets != NULL;
    }
    found->effect_missing = found->allowed[DN_AS_EFFECT] && !dn_effect_is_installed(drawables[0]);
    found->allowed[DN_AS_EFFECT] &= !found->effect_missing;
    for (DnDestination to = 0; to < DN_DESTINATIONS; to++)
        if (found->allowed[to])
            return true;
    g_propagate_error(error, g_steal_pointer(&objection));
    return false;
}

static GimpPDBStatusType ask(GimpProcedure *procedure, GimpImage *image, GimpDrawable **drawables,
                             GimpProcedureConfig *config, GError **error)
{
    DnDestinations destinations;
    if (!find_destinations(image, drawables, &destinations, error))
        return GIMP_PDB_EXECUTION_ERROR;
    const DnShot shot = dn_metadata_shot(image);
    for (GimpDrawable **drawable = drawables; *drawable; drawable++)
        if (gimp_drawable_mask_intersect(*drawable, &(int){0}, &(int){0}, &(int){0}, &(int){0}))
            return dn_dialog_run(procedure, config, *drawable, &shot, &destinations)
                       ? GIMP_PDB_SUCCESS
                       : GIMP_PDB_CANCEL;
    g_autofree char *message = dn_target_unselected_message(drawables[0]);
    g_set_error_literal(error, GIMP_PLUG_IN_ERROR, 0, message);
    return GIMP_PDB_EXECUTION_ERROR;
}

static void mention_unselected(const DnTargets *targets)
{
    for (size_t i = 0; i < targets->count; i++) {
        if (!dn_target_is_selected(&targets->items[i])) {
            g_autofree char *message = dn_target_unselected_message(targets->items[i].source);
            gimp_message(message);
        }
    }
}

static GimpPDBStatusType denoise(GimpImage *image, GimpDrawable **drawables, GObject *config,
                                 DnProfile *profile, GError **error)
{
    g_auto(DnRequest) request = {0};
    const GimpPDBStatusType status = dn_request_read(config, &request, error);
    if (status != GIMP_PDB_SUCCESS)
        return status;
    g_autoptr(DnTargets) targets =
        dn_targets_new(image, drawables, request.destination, request.outside_strength > 0, error);
    if (!targets)
        return GIMP_PDB_EXECUTION_ERROR;
    const DnMonitor monitor = dn_procedure_progress(_("Removing noise"));
    if (!(request.destination == DN_AS_EFFECT
              ? dn_effect_add(targets, &request, config, monitor, profile, error)
              : dn_apply(targets, &request, monitor, profile, error)))
        return GIMP_PDB_EXECUTION_ERROR;
    mention_unselected(targets);
    return GIMP_PDB_SUCCESS;
}

static GimpValueArray *run(GimpProcedure *procedure, GimpRunMode run_mode, GimpImage *image,
                           GimpDrawable **drawables, GimpProcedureConfig *config,
                           G_GNUC_UNUSED void *data)
{
    dn_procedure_start(procedure, run_mode);
    GError *error = NULL;
    GimpPDBStatusType status = GIMP_PDB_SUCCESS;
    if (run_mode == GIMP_RUN_INTERACTIVE)
        status = ask(procedure, image, drawables, config, &error);
    if (run_mode == GIMP_RUN_WITH_LAST_VALS)
        dn_last_noise_drop_foreign(config, image);
    DnProfile profile = {0};
    if (status == GIMP_PDB_SUCCESS)
        status = denoise(image, drawables, G_OBJECT(config), &profile, &error);
    return dn_procedure_return_noise(procedure, status, &profile, error);
}

GimpProcedure *dn_filter_procedure_new(GimpPlugIn *plug_in, const char *name)
{
    GimpProcedure *procedure =
        gimp_image_procedure_new(plug_in, name, GIMP_PDB_PROC_TYPE_PLUGIN, run, NULL, NULL);
    gimp_procedure_set_image_types(procedure, "RGB*, GRAY*");
    gimp_procedure_set_sensitivity_mask(procedure, GIMP_PROCEDURE_SENSITIVE_DRAWABLE |
                                                       GIMP_PROCEDURE_SENSITIVE_DRAWABLES);
    /* TRANSLATORS: the menu entries begin alike, so that GIMP sorts them together. */
    gimp_procedure_set_menu_label(procedure, _("DC_T2net Denoise..."));
    gimp_procedure_add_menu_path(procedure, "<Image>/Filters/Enhance");
    gimp_procedure_set_documentation(
        procedure, _("Remove noise from a photograph"),
        _("Measures the noise of each layer and removes it within the selection, with a learned "
          "transform (DCT2net) near edges and a sliding DCT elsewhere. With several layers, the "
          "returned values are those of the first."),
        name);
    dn_procedure_declare_settings(procedure);
    dn_procedure_declare_setting(procedure, &dn_param_outside_strength);
    dn_procedure_declare_setting(procedure, &dn_param_as_effect);
    dn_procedure_declare_preset(procedure);
    dn_procedure_declare_noise(procedure);
    return procedure;
}
