/* plug-in-dct2net-stack: merges layers that are the frames of a burst. */
#include "host/base/i18n.h"
#include "host/base/small-files.h"
#include "plugin/burst/layers.h"
#include "plugin/burst/merge.h"
#include "plugin/filter/request.h"
#include "plugin/procedures/arguments.h"
#include "plugin/procedures/common.h"
#include "ui/burst/dialog.h"

/* In the order of the arguments. */
static const char *const settings[] = {
    "sigma",          "patch-size",    "dilation",        "method",          "classifier",
    "edge-threshold", "luma-strength", "chroma-strength", "grain",           "noise-profile",
    "refine",         "hot-pixels",    "shadow-strength", "coarse-strength", "sharpen",
};

/* Above a chosen group, and not inside it, where the next merge would take it for a frame. */
static GimpItem *top_of(const GPtrArray *layers, GimpDrawable *const *drawables)
{
    GimpItem *top = layers->pdata[0];
    for (GimpItem *item = top; item; item = gimp_item_get_parent(item))
        for (GimpDrawable *const *drawable = drawables; *drawable; drawable++)
            top = GIMP_ITEM(*drawable) == item ? item : top;
    return top;
}

static void mention_unmatched(const DnFrames *frames, const DnBurstSummary *summary)
{
    g_autoptr(GString) names = g_string_new(NULL);
    for (int i = 0; i < frames->count; i++) {
        if (summary->shares[i] > 0)
            continue;
        g_autofree char *name = gimp_item_get_name(GIMP_ITEM(frames->sources[i]->drawable));
        g_string_append_printf(names, "%s%s", names->len ? ", " : "", name);
    }
    g_autofree char *message = g_strdup_printf(
        _("These frames do not match the reference, and were left out: %s"), names->str);
    if (names->len)
        gimp_message(message);
}

static GimpPDBStatusType merge(const GPtrArray *layers, GimpItem *top, GimpProcedureConfig *config,
                               GimpLayer **layer, double *sigma, GError **error)
{
    g_autoptr(DnFrames) frames = dn_frames_new(layers);
    DnBurstRequest request;
    if (!dn_request_apply_preset(G_OBJECT(config), error) ||
        !dn_burst_request_read(G_OBJECT(config), frames, &request, error))
        return GIMP_PDB_CALLING_ERROR;
    const DnMonitor monitor = dn_procedure_progress(_("Merging the burst"));
    g_auto(DnBurstResult) result = {0};
    DnBurstSummary summary;
    if (!dn_merge_frames(frames, &request, gimp_procedure_config_get_choice_id(config, "depth"),
                         monitor, &result, &summary, error))
        return GIMP_PDB_EXECUTION_ERROR;
    *layer = dn_result_commit(&result, top, error);
    if (!*layer)
        return GIMP_PDB_EXECUTION_ERROR;
    monitor.report(monitor.user, 1);
    *sigma = summary.left.profile.sigma;
    mention_unmatched(frames, &summary);
    return GIMP_PDB_SUCCESS;
}

/* The last burst's reference is none of this one's frames. */
static void drop_foreign_reference(GimpProcedureConfig *config, GPtrArray *layers)
{
    g_autoptr(GObject) reference = NULL;
    g_object_get(config, "reference", &reference, NULL);
    if (!g_ptr_array_find(layers, reference, NULL))
        g_object_set(config, "reference", NULL, NULL);
}

static bool is_one_layer(GimpDrawable *const *drawables)
{
    return drawables && drawables[0] && !drawables[1] &&
           !gimp_item_is_group(GIMP_ITEM(drawables[0]));
}

static GimpValueArray *run(GimpProcedure *procedure, GimpRunMode run_mode, GimpImage *image,
                           GimpDrawable **drawables, GimpProcedureConfig *config,
                           G_GNUC_UNUSED void *data)
{
    dn_procedure_start(procedure, run_mode);
    GError *error = NULL;
    /* Open as Layers leaves only one of the frames selected. */
    g_autofree GimpLayer **all = gimp_image_get_layers(image);
    if (run_mode == GIMP_RUN_INTERACTIVE && is_one_layer(drawables))
        drawables = (GimpDrawable **)all;
    g_autoptr(GPtrArray) layers = dn_burst_layers(image, drawables, &error);
    if (!layers)
        return gimp_procedure_new_return_values(procedure, GIMP_PDB_EXECUTION_ERROR, error);
    if (run_mode != GIMP_RUN_NONINTERACTIVE)
        drop_foreign_reference(config, layers);
    if (run_mode == GIMP_RUN_INTERACTIVE && !dn_burst_dialog_run(procedure, config, layers))
        return gimp_procedure_new_return_values(procedure, GIMP_PDB_CANCEL, NULL);
    GimpLayer *layer = NULL;
    double sigma = 0;
    const GimpPDBStatusType status =
        merge(layers, top_of(layers, drawables), config, &layer, &sigma, &error);
    GimpValueArray *const values = gimp_procedure_new_return_values(procedure, status, error);
    if (status == GIMP_PDB_SUCCESS) {
        GIMP_VALUES_SET_LAYER(values, 1, layer);
        GIMP_VALUES_SET_DOUBLE(values, 2, sigma);
    }
    return values;
}

static void declare_arguments(GimpProcedure *procedure)
{
    gimp_procedure_add_layer_argument(
        procedure, "reference", _("Re_ference"),
        _("The frame whose moment and framing the result has. With none, the sharpest is taken"),
        TRUE, G_PARAM_READWRITE | GIMP_PARAM_DONT_SERIALIZE);
    GimpChoice *const alignments = gimp_choice_new();
    gimp_choice_add(alignments, "local", true, _("Follow the camera and the subject"), NULL);
    gimp_choice_add(alignments, "none", false, _("The frames are aligned already"), NULL);
    gimp_procedure_add_choice_argument(procedure, "align", _("_Alignment"),
                                       _("How the frames are brought onto the reference"),
                                       alignments, "local", G_PARAM_READWRITE);
    gimp_procedure_add_boolean_argument(procedure, "denoise", _("_Denoise what is left"),
                                        _("Also remove the noise that merging leaves"), TRUE,
                                        G_PARAM_READWRITE);
    for (size_t i = 0; i < G_N_ELEMENTS(settings); i++)
        dn_procedure_declare_setting(procedure, dn_param_find(settings[i]));
    dn_procedure_declare_depth(procedure);
    dn_procedure_declare_preset(procedure);
}

GimpProcedure *dn_stack_procedure_new(GimpPlugIn *plug_in, const char *name)
{
    GimpProcedure *procedure =
        gimp_image_procedure_new(plug_in, name, GIMP_PDB_PROC_TYPE_PLUGIN, run, NULL, NULL);
    gimp_procedure_set_image_types(procedure, "RGB*, GRAY*");
    gimp_procedure_set_sensitivity_mask(procedure, GIMP_PROCEDURE_SENSITIVE_DRAWABLE |
                                                       GIMP_PROCEDURE_SENSITIVE_DRAWABLES);
    gimp_procedure_set_menu_label(procedure, _("DCT2net Merge a Burst..."));
    gimp_procedure_add_menu_path(procedure, "<Image>/Filters/Enhance");
    gimp_procedure_set_documentation(
        procedure, _("Merge several frames of one scene into a cleaner picture"),
        _("Aligns 2 to 64 layers, or those of a group, and merges them into a new layer. The noise "
          "level and the noise profile are those of one frame."),
        name);
    declare_arguments(procedure);
    gimp_procedure_add_layer_return_value(procedure, "layer", _("Merged burst"), _("The new layer"),
                                          FALSE, G_PARAM_READWRITE);
    gimp_procedure_add_double_return_value(procedure, "sigma", _("Noise level"),
                                           _("The noise that merging left, in levels out of 255"),
                                           0, G_MAXDOUBLE, 0, G_PARAM_READWRITE);
    return procedure;
}
